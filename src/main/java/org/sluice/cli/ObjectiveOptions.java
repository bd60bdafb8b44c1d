package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for the marginals and the regulariser. */
final class ObjectiveOptions {
  @Option(
      names = "--unbalanced",
      paramLabel = "RHO[,RHO2]",
      description =
          "Let mass appear and vanish, at a penalty of RHO in the cost's units, or of one for each"
              + " side. inf keeps a side exact. The totals may differ.")
  @Nullable String unbalanced;

  @Option(
      names = "--penalty",
      completionCandidates = Choices.Penalties.class,
      paramLabel = "kl|tv",
      description = "What RHO multiplies: the KL divergence (default), or total variation.")
  @Nullable String penalty;

  @Option(
      names = "--partial",
      paramLabel = "MASS|max",
      description =
          "Move only this much mass, with the weights as capacities. max is the smaller total.")
  @Nullable String partial;

  @Option(
      names = "--regularizer",
      completionCandidates = Choices.Regularizers.class,
      paramLabel = "entropy|kl",
      description =
          "What eps multiplies (default: entropy, but kl with --unbalanced or --divergence).")
  @Nullable String regularizer;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty()
        .with("unbalanced", unbalanced)
        .with("penalty", penalty)
        .with("partial", partial)
        .with("regularizer", regularizer);
  }
}
