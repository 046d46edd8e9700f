// A request and its plan joined into what the views draw. Times become instants, and ids objects.

import { Clock, HOUR, MINUTE } from "../lib/clock.js";
import { figure, unitOf } from "../lib/format.js";

const TRIP_TIMES = [
  "load_start",
  "load_end",
  "arrive",
  "pour_start",
  "pour_end",
  "wash_end",
  "return_at",
];

const byId = (items) => new Map(items.map((item) => [item.id, item]));

const withInstants = (item, fields) => ({
  ...item,
  ...Object.fromEntries(fields.map((field) => [field, Date.parse(item[field])])),
});

/** The day of the plan's clock times: its `date`, else that of its first order. */
export function clockOf(problem) {
  const zone = problem.timezone ?? "UTC";
  if (problem.date) return new Clock(zone, problem.date);
  const undated = new Clock(zone);
  const starts = (problem.orders ?? []).map((order) => undated.read(order.start));
  const known = starts.filter(Number.isFinite);
  return new Clock(
    zone,
    undated.local(known.length ? Math.min(...known) : Date.now()).slice(0, 10),
  );
}

/** The request, with a date on each clock time that the plan took to be after midnight. */
function withDates(request, { after_midnight: dated = {} }) {
  const paths = Object.keys(dated);
  const problem = paths.length ? structuredClone(request) : request;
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
  for (const order of orders.values()) timeOrder(order);
  for (const truck of trucks.values()) shareSegments(truck);
  return {
    problem,
    plan,
    clock,
    orders: [...orders.values()].sort((a, b) => a.wanted - b.wanted),
    trucks: [...trucks.values()],
    plants: [...plants.values()],
    trips: byId(trips),
    now: problem.now ? clock.read(problem.now) : null,
    volume: (amount) => `${figure(amount, 3)} ${unitOf(problem)}`,
    placeName: (id) => plants.get(id)?.name ?? id,
    ...extent([...trucks.values()], [...orders.values()], clock),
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

function timeOrder(order) {
  const { min_gap_minutes: gap = 0, spacing_minutes: spacing = 0 } = order.asked;
  order.trips.sort((a, b) => a.sequence - b.sequence);
  order.wanted = Date.parse(order.start);
  let due = order.wanted;
  for (const trip of order.trips) {
    trip.due = due;
    due = Math.max(trip.pour_end + gap * MINUTE, trip.pour_start + spacing * MINUTE);
  }
  // Rounded down, as the clock times beside it are.
  order.late = Math.floor(order.late_minutes) * MINUTE;
}

function shareSegments(truck) {
  truck.segments = (truck.segments ?? []).map((each) => withInstants(each, ["start", "end"]));
  for (const trip of truck.trips) {
    trip.segments = truck.segments.filter((segment) => segment.trip === trip.id);
  }
}

/** The whole hours that hold every trip. Unserved orders count only where there is no trip. */
function extent(trucks, orders, clock) {
  const working = trucks.filter((truck) => truck.segments.length);
  const times = working.length
    ? working.flatMap(({ segments }) => [segments[0].start, segments.at(-1).end])
    : orders.map((order) => order.wanted);
  times.push(...orders.filter((order) => order.trips.length).map((order) => order.wanted));
  if (!times.length) times.push(clock.read("08:00"));
  const onTheHour = (instant) =>
    Date.parse(`${clock.local(instant).slice(0, 13)}:00Z`) - clock.offset(instant);
  return { start: onTheHour(Math.min(...times)), end: onTheHour(Math.max(...times)) + HOUR };
}
