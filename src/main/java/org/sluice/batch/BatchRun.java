package org.sluice.batch;

import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * One run over a journal. It finds the jobs with no up-to-date result, and has a runner do them.
 */
final class BatchRun implements Runner.Recorder {
  /**
   * A sync can take longer than many jobs, so it is done once per second. A power cut may lose that
   * much work.
   */
  private static final long SYNC_INTERVAL_NANOS = 1_000_000_000;

  private final Journal journal;
  private final TaskFactory tasks;
  private final Monitor monitor;
  private final DiskQueue pending;
  private long lastSync = System.nanoTime();

  private long jobs;
  private long kept;
  private long keptNotConverged;
  private long converged;
  private long stationary;
  private long notConverged;
  private long errors;
  private long unverified;
  private long others;
  private Optional<String> firstProblem = Optional.empty();
  private volatile Optional<String> note = Optional.empty();

  /** The queue is empty, and will hold the jobs that have to run. */
  BatchRun(Journal journal, DiskQueue pending, TaskFactory tasks, Monitor monitor) {
    this.journal = journal;
    this.pending = pending;
    this.tasks = tasks;
    this.monitor = monitor;
  }

  /** An error is never final, since its cause may have been a full disk or a missing GPU. */
  void add(Job job) {
    Optional<Entry> earlier = journal.find(job.key()).filter(entry -> !entry.failed());
    if (earlier.isEmpty()) {
      pending.add(job);
    } else if (isUpToDate(earlier.get(), job)) {
      count(earlier.get());
      kept++;
      keptNotConverged = notConverged;
    } else {
      journal.invalidate(job.key());
      pending.add(job);
    }
    monitor.checked(++jobs);
  }

  private boolean isUpToDate(Entry earlier, Job job) {
    if (job.fault().isPresent() || !earlier.jobDigest().equals(job.digest())) {
      return false;
    }
    Optional<String> inputs = tasks.inputDigest(job);
    if (inputs.isEmpty()) {
      // A drive that is not mounted must not turn every result into an error.
      unverified++;
      return true;
    }
    return inputs.get().equals(earlier.inputDigest())
        && (!earlier.succeeded() || tasks.outputs(job).stream().allMatch(Files::exists));
  }

  /** Drops the error lines that belong to no job. Results are kept, since they took work. */
  void dropOrphanedErrors(Predicate<String> isJob) {
    journal.forEach(
        entry -> {
          if (isJob.test(entry.key())) {
            return;
          }
          if (entry.failed()) {
            journal.invalidate(entry.key());
          } else {
            others++;
          }
        });
  }

  /**
   * Stale results are removed first, so that a run that is cut short leaves none that look current.
   */
  Summary run(Runner runner) {
    journal.compact();
    if (pending.size() > 0) {
      runner.run(pending, tasks, this);
    }
    journal.compact();
    return new Summary(
        jobs,
        kept,
        converged,
        stationary,
        notConverged,
        errors,
        unverified,
        others,
        firstProblem,
        note);
  }

  @Override
  public void record(Entry entry) {
    journal.record(entry);
    monitor.recorded(entry.text());
    count(entry);
    if (note.isEmpty()) {
      entry.note().ifPresent(text -> note = Optional.of(text));
    }
  }

  private synchronized void count(Entry entry) {
    if (entry.succeeded()) {
      converged++;
      stationary += entry.stationary() ? 1 : 0;
      return;
    }
    if (entry.failed()) {
      errors++;
    } else {
      notConverged++;
    }
    if (firstProblem.isEmpty()) {
      Map<String, Object> fields = entry.fields();
      Object text = fields.getOrDefault("message", fields.getOrDefault("advice", entry.status()));
      firstProblem = Optional.of(entry.key() + ": " + text);
    }
  }

  @Override
  public void tick() {
    if (System.nanoTime() - lastSync >= SYNC_INTERVAL_NANOS) {
      journal.sync();
      lastSync = System.nanoTime();
    }
    long finished;
    long bad;
    synchronized (this) {
      finished = converged + notConverged + errors - kept;
      bad = notConverged + errors - keptNotConverged;
    }
    monitor.progress(finished, jobs - kept, bad);
  }

  @Override
  public boolean stopRequested() {
    return monitor.stopRequested();
  }
}
