import { badge } from "../lib/widgets.js";

const LOOKS = {
  queued: ["plain", "clock", "Waiting"],
  running: ["info", "replan", "Planning"],
  succeeded: ["good", "check", "Planned"],
  failed: ["bad", "alert", "Failed"],
  cancelled: ["plain", "stop", "Stopped"],
};

export const hasEnded = (job) => job.status !== "queued" && job.status !== "running";

export const statusBadge = (job) => badge(...LOOKS[job.status]);

export const jobName = (job) => job.name || "Untitled plan";
