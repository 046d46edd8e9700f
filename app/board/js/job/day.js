// A request and its plan joined into what the views draw. Times become instants, and ids objects.

import { Clock, HOUR } from "../lib/clock.js";
import { figure, unitOf } from "../lib/format.js";
import { copy } from "../lib/json.js";
import { byStart, isWithdrawn, settleOrders } from "./orders.js";

export const TRIP_TIMES = [
  "load_start",
  "load_end",
  "arrive",
  "pour_start",
  "pour_end",
  "wash_end",
  "return_at",
];

export const byId = (items) => new Map(items.map((item) => [item.id, item]));

export const withInstants = (item, fields) => ({
  ...item,
  ...Object.fromEntries(fields.map((field) => [field, Date.parse(item[field])])),
});

/** The day of the plan's clock times: its `date`, else that of its first order. */
export function clockOf(problem) {
  const zone = problem.timezone ?? "UTC";
  if (problem.date) return new Clock(zone, problem.date);
  const undated = new Clock(zone);
  const starts = (problem.orders ?? [])
    .filter((order) => !isWithdrawn(order))
    .map((order) => undated.read(order.start));
  const known = starts.filter(Number.isFinite);
  return new Clock(
    zone,
    undated.local(known.length ? Math.min(...known) : Date.now()).slice(0, 10),
  );
}

/** The request, with a date on each clock time that the plan took to be after midnight. */
function withDates(request, { after_midnight: dated = {} }) {
  const paths = Object.keys(dated);
  const problem = paths.length ? copy(request) : request;
  for (const path of paths) {
    const steps = path.match(/\w+/g);
    const field = steps.pop();
    steps.reduce((part, step) => part[step], problem)[field] = dated[path];
  }
  return problem;
}

export function joinDay(request, plan) {
  const problem = withDates(request, plan);
  const clock = clockOf(problem);
  const orders = join(problem.orders ?? [], plan.orders, clock);
  const trucks = join(problem.trucks, plan.trucks, clock);
  const plants = join(problem.plants, plan.plants, clock);
  const pumps = join(problem.pumps ?? [], plan.pumps ?? [], clock);
  const trips = plan.trips
    .map((trip) => ({
      ...withInstants(trip, TRIP_TIMES),
      order: orders.get(trip.order),
      truck: trucks.get(trip.truck),
      plant: plants.get(trip.plant),
    }))
    .sort((a, b) => a.load_start - b.load_start);
  for (const trip of trips) {
    for (const owner of [trip.order, trip.truck, trip.plant]) owner.trips.push(trip);
  }
  settleOrders(orders);
  // A truck and a pump may have the same id.
  for (const truck of trucks.values()) truck.key = `Truck ${truck.id}`;
  for (const pump of pumps.values()) Object.assign(pump, { key: `Pump ${pump.id}`, isPump: true });
  const vehicles = [...trucks.values(), ...pumps.values()];
  for (const each of vehicles) {
    each.segments = (each.segments ?? []).map((one) => withInstants(one, ["start", "end"]));
  }
  for (const trip of trips) {
    trip.segments = trip.truck.segments.filter((segment) => segment.trip === trip.id);
  }
  givePumpJobs(plan.pump_jobs ?? [], pumps, orders);
  return {
    problem,
    plan,
    clock,
    orders: [...orders.values()].sort(byStart),
    trucks: [...trucks.values()],
    pumps: [...pumps.values()],
    vehicles,
    plants: [...plants.values()],
    traffic: (problem.traffic ?? [])
      .filter(({ factor }) => factor !== 1)
      .map(({ start, end, factor }) => ({
        start: clock.read(start),
        end: clock.read(end),
        factor,
      })),
    trips: byId(trips),
    now: problem.now ? clock.read(problem.now) : null,
    volume: (amount) => `${figure(amount, 3)} ${unitOf(problem)}`,
    placeName: (id) => plants.get(id)?.name ?? id,
    ...extent(vehicles, [...orders.values()], clock),
  };
}

function join(asked, planned, clock) {
  const results = byId(planned);
  return byId(
    asked.map((item) => ({
      ...results.get(item.id),
      id: item.id,
      asked: item,
      name: item.name ?? (item.customer ? `${item.id} ${item.customer}` : item.id),
      downtime: (item.downtime ?? []).map(({ start, end }) => ({
        start: clock.read(start),
        end: clock.read(end),
      })),
      trips: [],
    })),
  );
}

function givePumpJobs(jobs, pumps, orders) {
  for (const pump of pumps.values()) pump.jobs = [];
  for (const stated of jobs) {
    const [pump, order] = [pumps.get(stated.pump), orders.get(stated.order)];
    const job = { ...withInstants(stated, ["arrive", "leave"]), pump, order };
    job.tentative = order.trips.length > 0 && order.trips.every((trip) => trip.tentative);
    order.pumpJob = job;
    pump.jobs.push(job);
  }
}

/** The whole hours that hold all the work. Unserved orders count only where there is none. */
function extent(vehicles, orders, clock) {
  const working = vehicles.filter(({ segments }) => segments.length);
  const times = working.length
    ? working.flatMap(({ segments }) => [segments[0].start, segments.at(-1).end])
    : orders.filter((order) => !order.isWithdrawn).map((order) => order.wanted);
  times.push(
    ...orders
      .filter((order) => order.trips.length)
      .map((order) => order.wanted)
      .filter(Number.isFinite),
  );
  if (!times.length) times.push(clock.read("08:00"));
  const onTheHour = (instant) =>
    Date.parse(`${clock.local(instant).slice(0, 13)}:00Z`) - clock.offset(instant);
  return { start: onTheHour(Math.min(...times)), end: onTheHour(Math.max(...times)) + HOUR };
}
