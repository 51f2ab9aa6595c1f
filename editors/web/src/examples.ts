// The menu of examples. Most are test fixtures, so what they claim is tested.

import ackermannChurch from "../../../test-fixtures/paper/ackermann-church.lam";
import ackermannFixpoints from "../../../test-fixtures/paper/ackermann-two-fixpoints.lam";
import minimum from "../../../test-fixtures/paper/minimum.lam";
import omega from "../../../test-fixtures/paper/omega.lam";
import twoSuccZero from "../../../test-fixtures/paper/two-succ-zero.lam";
import powers from "../../../test-fixtures/paper/x-plus-2-to-n-any-numerals.lam";
import course from "../../../test-fixtures/textbook/church.scott.by-value.lam";
import tour from "../../../test-fixtures/tour.lam";
import booleans from "../examples/booleans.lam";
import first from "../examples/first.lam";
import numerals from "../examples/numerals.lam";
import slipFactorial from "../examples/slip-factorial.lam";
import slipGcd from "../examples/slip-gcd.lam";
import slipList from "../examples/slip-list.lam";
import slipSort from "../examples/slip-sort.lam";
import strategies from "../examples/strategies.lam";

/** A fixture states its results in `-->` comments, where the page shows the real ones. */
function plain(fixture: string): string {
  return fixture.replace(/ +--> .*/g, "");
}

function fromPaper(fixture: string): string {
  return `-- From Jones and Bohr, "Call-by-value Termination in the Untyped λ-calculus".\n${plain(fixture)}`;
}

export const FIRST_EXAMPLE = plain(first);

/** By group and title. */
export const EXAMPLES: Record<string, Record<string, string>> = {
  "To begin with": {
    "A first look": FIRST_EXAMPLE,
    "The tour": `-- A tour of Descent. Click on a line to see why it gets its verdict.${plain(tour).slice(plain(tour).search(/\r?\n\r?\n/))}`,
    "An empty page": "",
  },
  "From a course": {
    "Booleans and pairs": plain(booleans),
    "Church numerals": plain(numerals),
    "Y, Z and the strategies": plain(strategies),
    "Eighteen exercises": `-- Exercises on Church numerals and lists, solved with nothing built in.\n${course}`,
  },
  "Find the slip": {
    "Factorial": plain(slipFactorial),
    "Reversing a list": plain(slipList),
    "Greatest common divisor": plain(slipGcd),
    "Quicksort": plain(slipSort),
  },
  "From Jones and Bohr's paper": {
    "Ω, the simplest loop": fromPaper(omega),
    "Counting to two": fromPaper(twoSuccZero),
    "x + 2ⁿ, for all numerals": fromPaper(powers),
    "Ackermann on numerals": fromPaper(ackermannChurch),
    "Ackermann by fixpoints": fromPaper(ackermannFixpoints),
    "The minimum of two numbers": fromPaper(minimum),
  },
};
