function cpuNanoseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

/** Some systems count CPU time in ticks of 10 ms or so, which would make a batch look free. */
function cpuClockIsFine() {
  const steps = Array.from({ length: 5 }, () => {
    const before = cpuNanoseconds();
    let after = before;
    while (after === before) after = cpuNanoseconds();
    return after - before;
  });
  return Math.min(...steps) < 50_000;
}

const useCpuClock = cpuClockIsFine();

/**
 * Nanoseconds that `work` takes. The wall clock overstates them when another process takes the core, and the CPU clock
 * when V8's other threads are busy; nothing here waits for I/O, so the smaller is the truer.
 */
export async function time(work) {
  const cpuStart = cpuNanoseconds();
  const wallStart = performance.now();
  await work();
  const wall = (performance.now() - wallStart) * 1e6;
  return useCpuClock ? Math.min(wall, cpuNanoseconds() - cpuStart) : wall;
}
