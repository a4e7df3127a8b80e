package io.apbm.plan.internal;

/**
 * All that a plan depends on in the cluster.
 *
 * @param tasks that a pass runs side by side
 * @param taskBytes the heap of one task, or of the driver if that is less
 * @param local whether the tasks run in the driver's process
 */
public record Resources(int tasks, long taskBytes, boolean local) {
  /**
   * What a job takes besides its work: 10 ms were measured in local mode, and 150 to 230 ms on
   * clusters.
   */
  double jobSeconds() {
    return local ? 0.01 : 0.15;
  }

  /** In local mode serialisation sets the pace. A cluster is taken to have links of 1 Gbit/s. */
  double bytesPerSecond() {
    return local ? 1e9 : 1.25e8;
  }
}
