package org.sluice.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import org.sluice.backend.RetiredDevices;
import org.sluice.core.Heap;
import org.sluice.job.OptionWording;
import org.sluice.transport.DeviceException;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Reports whatever ended a command as one line and an exit code. */
final class Failures {
  private final PrintWriter err;
  private final boolean debug;

  Failures(PrintWriter err, boolean debug) {
    this.err = err;
    this.debug = debug;
  }

  int report(Throwable failure) {
    if (debug) {
      failure.printStackTrace(err);
    }
    if (failure instanceof ParameterException usage) {
      return print(usage.getMessage() + hint(usage), ExitCode.BAD_INPUT);
    }
    // Worker threads wrap what they throw.
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InvalidInputException refusal) {
        return print(OptionWording.of(refusal.diagnosis()), ExitCode.BAD_INPUT);
      }
      if (cause instanceof DeviceException fault) {
        return print(OptionWording.of(fault.diagnosis()), ExitCode.BAD_INPUT);
      }
      if (cause instanceof OutOfMemoryError) {
        return print(outOfMemory(), ExitCode.BAD_INPUT);
      }
      if (cause instanceof IOException) {
        return print("input or output failed: " + cause, ExitCode.BAD_INPUT);
      }
    }
    return print(
        "internal error: " + failure + " (--debug shows where; please report it)",
        ExitCode.INTERNAL_ERROR);
  }

  /** A command that outlived a GPU says so, since the answer alone would hide the fault. */
  void warnOfRetiredDevices() {
    for (Diagnosis fault : RetiredDevices.faults()) {
      err.println("sluice: warning: " + fault.cause() + ", so that GPU was given no more work");
    }
  }

  private static String hint(ParameterException usage) {
    String command = usage.getCommandLine().getCommandSpec().qualifiedName();
    if (usage instanceof UnmatchedArgumentException unmatched) {
      if (isOptionOfSolve(unmatched)) {
        return " (it is an option of 'sluice solve', but not of '" + command + "')";
      }
      List<String> similar = unmatched.getSuggestions();
      if (!similar.isEmpty()) {
        return " (did you mean " + String.join(" or ", similar) + "?)";
      }
    }
    return " (see '" + command + " --help')";
  }

  /**
   * Whether a command that has a plan, as solve does, was given an option that only solve takes.
   */
  private static boolean isOptionOfSolve(UnmatchedArgumentException usage) {
    CommandSpec given = usage.getCommandLine().getCommandSpec();
    String name = usage.getUnmatched().stream().findFirst().orElse("").split("=", 2)[0];
    return given.optionsMap().containsKey("--plan")
        && !given.optionsMap().containsKey(name)
        && CommandSpec.forAnnotatedObject(new SolveCommand()).optionsMap().containsKey(name);
  }

  private static String outOfMemory() {
    return "out of memory in a heap of "
        + Heap.describe((double) Runtime.getRuntime().maxMemory())
        + ": raise -Xmx in JAVA_OPTS, or use a smaller input";
  }

  /** Other libraries' messages may have several lines, and may quote an argument of any length. */
  private int print(String message, int exitCode) {
    err.println("sluice: " + Diagnosis.of(message.replaceAll("\\R+", " ").strip()));
    return exitCode;
  }
}
