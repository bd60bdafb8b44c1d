package org.sluice.batch;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sluice.job.Answer;
import org.sluice.job.Settings;
import org.sluice.job.SolverSettings;
import org.sluice.loss.Divergence;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;

/** The jobs of a pairwise matrix, each a {@link PairChunk}. */
final class PairTaskFactory implements TaskFactory {
  /** Starts the field for the entries above the diagonal, where they differ from those below. */
  static final String REVERSED = "reversed_";

  private static final long serialVersionUID = 1;

  private record Pair(int source, int target) {}

  private record Read(PairInputs inputs, String digest, Measures measures) {}

  /** What an executor read last, for all of its tasks. */
  private static @Nullable Read lastRead;

  private final PairInputs inputs;
  private final String digest;
  private transient @Nullable Measures measures;

  PairTaskFactory(PairInputs inputs, Measures measures) {
    this.inputs = inputs;
    this.digest = measures.digest();
    this.measures = measures;
  }

  /** An executor reads the files for itself. */
  private synchronized Measures measures() {
    if (measures == null) {
      measures = readOnce(inputs, digest);
    }
    return measures;
  }

  private static synchronized Measures readOnce(PairInputs inputs, String digest) {
    if (lastRead == null
        || !lastRead.inputs().equals(inputs)
        || !lastRead.digest().equals(digest)) {
      Measures read = inputs.read();
      lastRead = new Read(inputs, read.digest(), read);
    }
    if (!lastRead.digest().equals(digest)) {
      throw new InvalidInputException(
          inputs.files().get(0) + ": a worker has other inputs here than the driver");
    }
    return lastRead.measures();
  }

  @Override
  public Optional<String> inputDigest(Job job) {
    PairChunk chunk = PairChunk.parse(job.key());
    var both = new Digest().add(measures().digest(chunk.row()));
    for (int column = chunk.first(); column <= chunk.last(); column++) {
      both.add(measures().digest(column));
    }
    return Optional.of(both.hex());
  }

  @Override
  public List<Path> outputs(Job job) {
    return List.of();
  }

  @Override
  public Task start(Job job, Settings target, BooleanSupplier stop) {
    PairChunk chunk = PairChunk.parse(job.key());
    Settings settings = target.with(Settings.of(job.values()));
    Options options = SolverSettings.options(settings).stopWhen(stop);
    var question = new PairQuestion(Settings.of(job.values()));
    List<Pair> pairs = pairs(chunk, question.isSymmetric());
    if (question.quantity() == PairQuestion.Quantity.DIVERGENCE) {
      return Task.selfContained(
          () ->
              fields(
                  question,
                  options,
                  pairs.stream().map(pair -> divergence(question, pair, options)).toList()));
    }
    return new Task(
        pairs.stream().map(pair -> new SolveQueue.Solve(problem(question, pair), options)).toList(),
        results -> fields(question, options, results.stream().map(Answer::of).toList()));
  }

  /** The chunk's pairs, and then the same in reverse if their answers may differ. */
  private static List<Pair> pairs(PairChunk chunk, boolean symmetric) {
    List<Pair> below =
        IntStream.rangeClosed(chunk.first(), chunk.last())
            .mapToObj(column -> new Pair(chunk.row(), column))
            .toList();
    Stream<Pair> above =
        symmetric
            ? Stream.empty()
            : below.stream()
                .map(pair -> new Pair(/* source= */ pair.target(), /* target= */ pair.source()));
    return Stream.concat(below.stream(), above).toList();
  }

  private Problem problem(PairQuestion question, Pair pair) {
    return measures().problem(pair.source(), pair.target(), question);
  }

  private Answer divergence(PairQuestion question, Pair pair, Options options) {
    return Answer.of(
        Divergence.of(
            problem(question, pair),
            options,
            measures().ownTerm(pair.source(), question),
            measures().ownTerm(pair.target(), question)));
  }

  private static Map<String, ?> fields(
      PairQuestion question, Options options, List<Answer> answers) {
    Map<String, Object> fields = new LinkedHashMap<>();
    Answer worst = answers.stream().filter(a -> !a.converged()).findFirst().orElse(answers.get(0));
    fields.put("status", worst.status().label());
    String backends =
        answers.stream()
            .map(answer -> answer.result().backend())
            .distinct()
            .sorted()
            .collect(Collectors.joining(","));
    fields.put("backend", backends);
    int below = question.isSymmetric() ? answers.size() : answers.size() / 2;
    putEntries(fields, "", question.quantity(), answers.subList(0, below));
    if (!question.isSymmetric()) {
      putEntries(fields, REVERSED, question.quantity(), answers.subList(below, answers.size()));
    }
    fields.put(
        "gap", largest(answers, a -> a.divergence().map(Divergence::gap).orElse(a.result().gap())));
    fields.put("marginal_error", largest(answers, a -> a.result().marginalError()));
    worst.advice().ifPresent(advice -> fields.put("advice", advice));
    return Task.withNote(fields, options, backends);
  }

  /** A value that is not certified is left out, since the matrix has no place to say so. */
  private static void putEntries(
      Map<String, Object> fields,
      String prefix,
      PairQuestion.Quantity quantity,
      List<Answer> answers) {
    fields.put(
        prefix + quantity.field,
        answers.stream().map(a -> a.converged() ? quantity.of(a) : Double.NaN).toList());
    List<Divergence> divergences = answers.stream().flatMap(a -> a.divergence().stream()).toList();
    if (!divergences.isEmpty()) {
      fields.put(
          prefix + "divergence_lower_bounds",
          divergences.stream().map(Divergence::lowerBound).toList());
      fields.put(
          prefix + "divergence_upper_bounds",
          divergences.stream().map(Divergence::upperBound).toList());
    }
  }

  private static double largest(List<Answer> answers, ToDoubleFunction<Answer> figure) {
    return answers.stream().mapToDouble(figure).max().orElseThrow();
  }
}
