import { editorPage } from "./editor/page.js";
import { homePage } from "./home/page.js";
import { jobPage } from "./job/page.js";
import { start } from "./lib/router.js";

start([
  [/^\/$/, homePage],
  [/^\/new$/, editorPage],
  [/^\/jobs\/([^/]+)$/, jobPage],
]);
