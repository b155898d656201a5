/** The time of a run that many days ago. */
export function daysAgo(days) {
  return new Date(Date.now() - days * 24 * 60 * 60 * 1000).toISOString();
}

/**
 * The files of datasets with results. Each dataset has its own keys, `results` as the status of each check by its
 * name, `freshness` as a status, and `age` in days.
 */
export function checkedFiles(datasets) {
  const files = {};
  const measured = [];
  for (const [id, { results = {}, freshness, size, age = 0, ...spec }] of Object.entries(datasets)) {
    const at = daysAgo(age);
    const checks = Object.entries(results).map(([name, status]) => ({ name, status, at }));
    files[`generated/dbt/datasets/${id}.yaml`] = JSON.stringify({
      checks: checks.map(({ name }) => ({ name })),
      ...spec,
    });
    if (checks.length > 0 || freshness || size)
      measured.push({
        dataset: id,
        checks,
        freshness: freshness && { status: freshness, at },
        size: size && { ...size, at },
      });
  }
  return { ...files, 'generated/dbt/results.yaml': JSON.stringify({ datasets: measured }) };
}
