import { editorPage } from "./editor/page.js";
import { fleetsPage } from "./fleets/page.js";
import { homePage, todayPage } from "./home/page.js";
import { jobPage } from "./job/page.js";
import { offerToForgetKey } from "./lib/key.js";
import { redirect, start } from "./lib/router.js";

/** A page whose code is fetched only when it is opened. */
const later =
  (file, name) =>
  async (...parts) =>
    (await import(file))[name](...parts);

offerToForgetKey();
start([
  [/^\/$/, todayPage],
  [/^\/home$/, homePage],
  [/^\/new$/, editorPage],
  [/^\/fleets$/, fleetsPage],
  [/^\/jobs\/([^/]+)$/, jobPage],
  [/^\/days\/today$/, () => redirect("/")],
  [/^\/days\/([^/]+)$/, later("./day/page.js", "dayPage")],
  [/^\/days\/([^/]+)\/batcher$/, later("./crew/batcher.js", "batcherPage")],
  [/^\/days\/([^/]+)\/trucks\/?$/, later("./crew/trucks.js", "trucksPage")],
  [/^\/days\/([^/]+)\/trucks\/(.+)$/, later("./crew/driver.js", "driverPage")],
  [/^\/days\/([^/]+)\/report$/, later("./report/page.js", "reportPage")],
]);
