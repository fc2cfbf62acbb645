// The addresses of the desk's screens. All that is on show is in the address, so Back works.

const PLAN = /(\d+)(?:\.(\d+))?/.source;
const PLACE = new RegExp(`^#(?:/shifts/(\\d+))?(/runs(?:/${PLAN}(?:/against/${PLAN})?)?)?$`);

/** A plan is a run's number and an alternative's, which is 0 for the run's own plan. */
export const planOf = (run, alternative = 0) => ({
  run: Number(run),
  alternative: Number(alternative),
});
export const planKey = ({ run, alternative }) => (alternative ? `${run}.${alternative}` : `${run}`);

export function address({ shift, plan, against }) {
  const parts = [
    shift && `shifts/${shift}`,
    plan && `runs/${planKey(plan)}`,
    against && `against/${planKey(against)}`,
  ];
  return `#/${parts.filter(Boolean).join("/")}`;
}

export function currentPlace() {
  const [, shift, runs, run, alternative, other, otherAlternative] =
    PLACE.exec(location.hash) ?? [];
  return {
    shift: shift && Number(shift),
    plan: run && planOf(run, alternative),
    against: other && planOf(other, otherAlternative),
    isArchive: Boolean(runs && !run && !shift),
  };
}

export function go(place) {
  location.hash = address(place);
}
