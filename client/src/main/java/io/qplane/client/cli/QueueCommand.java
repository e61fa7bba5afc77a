package io.qplane.client.cli;

import io.qplane.client.QplaneClient;
import io.qplane.v1.Job;
import java.util.Comparator;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code qplane queue}. */
@Command(
    name = "queue",
    description = {
      "List the running jobs, and the waiting ones with their positions and reasons.",
      "A start that begins with ~ is an estimate."
    })
public final class QueueCommand implements Runnable {
  private static final Job.State[] ALL = {
    Job.State.WAITING, Job.State.RUNNING, Job.State.SUCCEEDED, Job.State.FAILED, Job.State.CANCELLED
  };

  @Option(names = "--all", description = "Also list the ended jobs that the server still keeps.")
  private boolean all;

  @Mixin private Output output;
  @Mixin private ClientOptions server;

  @Override
  public void run() {
    try (QplaneClient client = server.connect()) {
      List<Job> jobs =
          (all ? client.listJobs(ALL) : client.listJobs())
              .getJobsList().stream()
                  .sorted(
                      Comparator.comparing((Job job) -> !Jobs.hasEnded(job))
                          .thenComparing(Job::hasWait)
                          .thenComparing(job -> job.getWait().getPosition()))
                  .toList();
      Listing.print(output, jobs, Jobs::table, all ? "No jobs." : "No waiting or running jobs.");
    }
  }
}
