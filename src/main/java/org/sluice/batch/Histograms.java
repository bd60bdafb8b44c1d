package org.sluice.batch;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sluice.core.Heap;
import org.sluice.io.picture.PictureSet;
import org.sluice.loss.SelfTransport;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Remedy;

/**
 * Pictures as measures on their pixels. Empty pixels are dropped once, here, unless they are to be
 * kept.
 */
final class Histograms {
  /** A point's array and its weight. */
  private static final int BYTES_PER_PIXEL = 48;

  /** The copies and the results that a picture's own term of a divergence keeps. */
  private static final int OWN_TERM_BYTES_PER_PIXEL = 400;

  /**
   * What a measure keeps of its picture.
   *
   * @param mass its own total, which is otherwise scaled to 1
   * @param emptyPixels the pixels that have no mass
   */
  record Kept(boolean mass, boolean emptyPixels) implements Serializable {}

  private record OwnTerm(int picture, Map<String, String> settings) {}

  private static @Nullable Histograms lastShared;

  private final List<String> names = new ArrayList<>();
  private final List<Measure> measures = new ArrayList<>();
  private final List<String> digests = new ArrayList<>();
  private final Map<OwnTerm, SelfTransport> ownTerms = new ConcurrentHashMap<>();
  private final String digest;

  Histograms(Path images, int limit, Kept kept) {
    PictureSet pictures = PictureSet.open(images, limit);
    var all = new Digest().add(kept.mass() + " " + kept.emptyPixels());
    double pixels = 0;
    for (int k = 0; k < pictures.size(); k++) {
      double[][] masses = pictures.get(k).masses();
      long nonZero =
          Arrays.stream(masses).flatMapToDouble(Arrays::stream).filter(x -> x > 0).count();
      if (nonZero == 0) {
        throw new InvalidInputException(
            pictures.name(k) + ": the picture is blank, so it has no mass to move");
      }
      int size = kept.emptyPixels() ? masses.length * masses[0].length : (int) nonZero;
      pixels += size;
      Heap.require(
          pixels * BYTES_PER_PIXEL,
          "holding the first " + (k + 1) + " pictures",
          Remedy.of("take fewer pictures").by("lower", "limit"));
      var content = new Digest();
      Arrays.stream(masses).forEach(content::add);
      names.add(pictures.name(k));
      measures.add(measure(masses, size, kept));
      digests.add(content.hex());
      all.add(digests.get(k));
    }
    digest = all.hex();
  }

  /** The pictures that have this digest, read once for all of an executor's tasks. */
  static synchronized Histograms shared(Path images, int count, Kept kept, String digest) {
    if (lastShared == null || !lastShared.digest.equals(digest)) {
      lastShared = new Histograms(images, count, kept);
    }
    if (!lastShared.digest.equals(digest)) {
      throw new InvalidInputException(
          images + ": a worker has other pictures here than the driver");
    }
    return lastShared;
  }

  private static Measure measure(double[][] masses, int size, Kept kept) {
    double total = kept.mass() ? 1 : Arrays.stream(masses).flatMapToDouble(Arrays::stream).sum();
    double[][] points = new double[size][];
    double[] weights = new double[size];
    int next = 0;
    for (int row = 0; row < masses.length; row++) {
      for (int column = 0; column < masses[row].length; column++) {
        if (masses[row][column] > 0 || kept.emptyPixels()) {
          points[next] = new double[] {row, column};
          weights[next++] = masses[row][column] / total;
        }
      }
    }
    return Measure.of(points, weights);
  }

  int size() {
    return measures.size();
  }

  List<String> names() {
    return List.copyOf(names);
  }

  Measure measure(int index) {
    return measures.get(index);
  }

  /** Refuses pictures whose own terms would not fit the heap. */
  void requireRoomForOwnTerms() {
    Heap.require(
        (BYTES_PER_PIXEL + OWN_TERM_BYTES_PER_PIXEL)
            * measures.stream().mapToDouble(Measure::size).sum(),
        "holding the transport of " + size() + " pictures to themselves",
        Remedy.of("take fewer pictures").by("lower", "limit"));
  }

  /** The picture's transport to itself, which is solved once for all of its divergences. */
  SelfTransport ownTerm(int index, PairQuestion question) {
    return ownTerms.computeIfAbsent(
        new OwnTerm(index, question.settings().asMap()),
        key -> SelfTransport.ofSource(question.problem(measure(index), measure(index))));
  }

  String digest(int index) {
    return digests.get(index);
  }

  String digest() {
    return digest;
  }
}
