package org.sluice.job;

import java.util.Map;
import java.util.Optional;
import org.sluice.core.Remedies;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;

/** Words the library's diagnoses for the command line and for batches, which name options. */
public final class OptionWording {
  /** What follows the options that would otherwise read as taking no value. */
  private static final Map<String, String> PLACEHOLDERS =
      Map.of("unbalanced", "RHO", "partial", "MASS|max");

  private OptionWording() {}

  public static String of(Diagnosis diagnosis) {
    return diagnosis.describe(OptionWording::of);
  }

  /** The result's advice, if it has any. */
  public static Optional<String> advice(Result result) {
    return result.diagnosis().map(OptionWording::of);
  }

  private static String of(Remedy remedy) {
    if (remedy.equals(Remedies.RAISE_HEAP)) {
      return "raise -Xmx in JAVA_OPTS";
    }
    if (remedy.equals(Remedies.CHECK_GPU)) {
      return "see what 'sluice doctor --gpu' says";
    }
    return remedy.change().map(OptionWording::of).orElse(remedy.text());
  }

  private static String of(Remedy.Change change) {
    Optional<String> placeholder =
        Optional.ofNullable(PLACEHOLDERS.get(change.setting()))
            .filter(text -> change.verb().equals("use"));
    String value = change.value().or(() -> placeholder).map(text -> " " + text).orElse("");
    return change.verb() + " " + Settings.option(change.setting()) + value;
  }
}
