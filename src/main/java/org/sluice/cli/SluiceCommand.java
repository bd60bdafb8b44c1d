package org.sluice.cli;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The top command, which holds the others. */
@Command(
    name = "sluice",
    description = "Optimal transport at small regularisation, with a certificate on every answer.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "Exit codes: 0 converged or stationary, 2 bad usage or input, 3 ran but did not get there.",
      "Start with 'sluice morph', or see 'sluice COMMAND --help'."
    })
final class SluiceCommand implements Callable<Integer> {
  private static final List<String> SUBCOMMANDS =
      List.of(
          "solve",
          "compare",
          "barycenter",
          "gromov",
          "morph",
          "stipple",
          "recolor",
          "batch",
          "pairwise",
          "paper",
          "doctor",
          "completion");

  @SuppressWarnings("NullAway.Init")
  @Spec
  CommandSpec spec;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  @Option(
      names = "--debug",
      scope = ScopeType.INHERIT,
      description = "Show the stack trace of an error.")
  boolean debug;

  /** Builds only the subcommand that the arguments name, since each costs start-up time. */
  static CommandLine commandLine(String... args) {
    var top = new CommandLine(new SluiceCommand());
    top.getCommandSpec().version("sluice " + version());
    boolean named = args.length > 0 && SUBCOMMANDS.contains(args[0]);
    for (String name : named ? List.of(args[0]) : SUBCOMMANDS) {
      String type = name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1) + "Command";
      try {
        top.addSubcommand(name, Class.forName("org.sluice.cli." + type));
      } catch (ClassNotFoundException e) {
        throw new LinkageError("the command " + name + " has no class", e);
      }
    }
    for (CommandLine subcommand : top.getSubcommands().values()) {
      subcommand.getCommandSpec().usageMessage().abbreviateSynopsis(true).sortOptions(false);
    }
    return top.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(26);
  }

  /** The version in the jar's manifest. */
  static String version() {
    String version = SluiceCommand.class.getPackage().getImplementationVersion();
    return Objects.requireNonNullElse(version, "(unpackaged)");
  }

  @Override
  public Integer call() {
    spec.commandLine().usage(spec.commandLine().getErr());
    return ExitCode.BAD_INPUT;
  }
}
