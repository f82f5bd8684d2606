// Lists the months at which a walk from one date needs a policy's account.
import { ROW } from "../inner/layout";
import {
  CURVE,
  CURVES,
  END,
  EVENT,
  EVENT_MONTH,
  HAS_PROBES,
  LOADINGS,
  MONTH,
  MONTH_DYING,
  MONTH_FEE,
  MONTH_KEPT,
  MONTH_NEXT,
  MONTHS,
  PLAN_DATE,
  PLAN_END,
  PLAN_PICK,
  STOP,
  STOP_BOND,
  STOP_DYING,
  STOP_EVENT,
  STOP_FEE,
  STOP_KEPT,
  STOP_LOADING,
  STOP_ROW,
  STOPS,
} from "./layout";

/** The golden ratio's step spreads successive picks evenly. */
const PICK_STEP: f32 = 0.618034;

/** Writes all of a stop that depends on the date. */
function placeStop(stop: usize, curve: usize, ahead: usize): void {
  store<usize>(stop, ahead * ROW, STOP_ROW);
  store<f32>(stop, load<f32>(curve + ahead * 4), STOP_BOND);
  store<f32>(stop, load<f32>(ahead * 4, LOADINGS), STOP_LOADING);
}

/** Brings the plan's stops from `first` on so many months nearer. */
function bringNearer(slot: usize, first: usize, curve: usize, months: i32): void {
  for (let stop = first, end = load<usize>(slot, PLAN_END); stop < end; stop += STOP)
    inline.always(placeStop(stop, curve, load<usize>(stop, STOP_ROW) / ROW - <usize>months));
}

/** `month` is the month's record, and `weight` the number of months that it stands for. */
function writeStop(stop: usize, month: usize, curve: usize, ahead: usize, event: usize, weight: f32): void {
  inline.always(placeStop(stop, curve, ahead));
  store<usize>(stop, event, STOP_EVENT);
  store<f32>(stop, load<f32>(month, MONTH_KEPT), STOP_KEPT);
  store<f32>(stop, weight * load<f32>(month, MONTH_DYING), STOP_DYING);
  store<f32>(stop, weight * load<f32>(month, MONTH_FEE), STOP_FEE);
}

/**
 * With a `pick` below 0, every month is probed. Otherwise one month stands for each period between events. Where the
 * pick is a uniform draw, so is each of those months, and the value and its derivatives stay unbiased.
 */
export function plan(slot: usize, date: i32, pick: f32): void {
  const today = slot + MONTHS + <usize>date * MONTH;
  const curve = CURVES + <usize>(date * CURVE);
  const last = <usize>(load<i32>(slot, END) - date);
  const hasProbes = load<i32>(slot, HAS_PROBES) !== 0;
  const planned = load<i32>(slot, PLAN_DATE);
  // With the same pick and the same events to come, only the first period has other months than in the last plan.
  const isAlike =
    pick >= 0 &&
    pick === load<f32>(slot, PLAN_PICK) &&
    load<usize>(today, MONTH_NEXT) === load<usize>(slot + MONTHS + <usize>planned * MONTH, MONTH_NEXT);
  store<i32>(slot, date, PLAN_DATE);
  store<f32>(slot, pick, PLAN_PICK);
  let stop = slot + STOPS;
  let share = pick;
  inline.always(writeStop(stop, today, curve, 0, 0, 1));
  for (let start: usize = 0, event = slot + load<usize>(today, MONTH_NEXT); start < last; event += EVENT) {
    const end = <usize>(<i32>load<f32>(event, EVENT_MONTH) - date);
    let first = start + 1;
    let final = hasProbes ? end : start;
    let weight: f32 = 1;
    if (pick >= 0 && hasProbes) {
      weight = <f32>(end - start);
      final = min(first + <usize>(<i32>(share * weight)), end);
      first = final;
      share += PICK_STEP;
      share -= floor(share);
    }
    for (let ahead = first; ahead <= final; ahead++) {
      stop += STOP;
      inline.always(writeStop(stop, today + ahead * MONTH, curve, ahead, 0, weight));
    }
    // The fee that follows an event is on the account that the event leaves.
    if (final === end) store<f32>(stop, 0, STOP_FEE);
    stop += STOP;
    inline.always(writeStop(stop, today + end * MONTH, curve, end, event, 1));
    if (isAlike) {
      bringNearer(slot, stop + STOP, curve, date - planned);
      return;
    }
    start = end;
  }
  store<usize>(slot, stop + STOP, PLAN_END);
  for (let past: usize = 1; past < 3; past++) store<usize>(stop + past * STOP, 0, STOP_ROW);
}
