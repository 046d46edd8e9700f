import { editorPage } from "./editor/page.js";
import { homePage } from "./home/page.js";
import { jobPage } from "./job/page.js";
import { offerToForgetKey } from "./lib/key.js";
import { start } from "./lib/router.js";

offerToForgetKey();
start([
  [/^\/(?:home)?$/, homePage],
  [/^\/new$/, editorPage],
  [/^\/jobs\/([^/]+)$/, jobPage],
  [/^\/days\/([^/]+)$/, async (...parts) => (await import("./day/page.js")).dayPage(...parts)],
]);
