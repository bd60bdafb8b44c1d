package org.sluice.solver.exact;

import java.util.function.IntPredicate;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * The auction for the transportation problem, on a {@link SparseFlow}. A row offers all its excess
 * to its best column, with a <em>bid</em>: the least g_j at which that column is still within ε of
 * the row's best. A column that is over its weight returns the flows with the highest bids, and its
 * potential falls to the highest that is left.
 */
final class FlowAuction {
  /** A longer row or column is not read in full for each bid. It keeps a current arc instead. */
  private static final int MAX_SCANNED_ARCS = 64;

  private static final double NO_BID = Double.NEGATIVE_INFINITY;

  /** So many rows' data is fetched together, so that their cache misses overlap. */
  private static final int BATCH = 32;

  private final SparseFlow flow;
  private final Workers workers;

  /** The most that one bid lowers a potential by, since a row may have no second choice. */
  private final double maxIncrement;

  private final double[] bid;
  private final int[] currentArc;
  private final int[] currentSlot;

  /** The rows with excess, first in and first out. */
  private final int[] queue;

  private final int[] likelyColumns = new int[BATCH];
  private int head;
  private int waiting;
  private double epsilon;

  /**
   * What {@link #prefetch} read, which is kept only so that the compiler does not skip the reads.
   */
  long checksum;

  FlowAuction(SparseFlow flow, double maxIncrement, Workers workers) {
    this.flow = flow;
    this.maxIncrement = maxIncrement;
    this.workers = workers;
    bid = Vectors.filled(flow.units.length, NO_BID);
    currentArc = new int[flow.n];
    currentSlot = new int[flow.m];
    queue = new int[flow.n];
  }

  /**
   * Returns the flows that are not within this ε of their row's best, and renews the other bids.
   */
  void startPhase(double newEpsilon) {
    epsilon = newEpsilon;
    restart(epsilon, i -> flow.rowStart[i + 1] > flow.rowStart[i]);
  }

  /** Follows a change of the potentials that kept every flow within ε. Only these rows go on. */
  void resume(IntPredicate bids) {
    restart(Double.POSITIVE_INFINITY, bids);
  }

  private void restart(double tolerance, IntPredicate bids) {
    flow.findMinima(workers);
    for (int j = 0; j < flow.m; j++) {
      currentSlot[j] = flow.columnStart[j];
      for (int s = flow.columnStart[j]; s < flow.columnStart[j + 1]; s++) {
        if (flow.units[s] > 0) {
          renew(j, s, tolerance);
        }
      }
    }
    head = 0;
    waiting = 0;
    for (int i = 0; i < flow.n; i++) {
      currentArc[i] = flow.rowStart[i + 1];
      if (flow.excess[i] > 0 && bids.test(i)) {
        queue[waiting++] = i;
      }
    }
  }

  private void renew(int j, int s, double tolerance) {
    int i = flow.row[s];
    double value = flow.slotCost[s] - flow.g[j];
    double least = flow.least[i];
    if (value > least + tolerance) {
      flow.change(i, j, s, -flow.units[s]);
      bid[s] = NO_BID;
    } else {
      bid[s] =
          value > least
              ? flow.g[j] - Math.max(0, least + epsilon - value)
              : flow.g[j] - increment(least, flow.second[i]);
    }
  }

  private double increment(double least, double second) {
    return Math.min(second - least, maxIncrement) + epsilon;
  }

  /** The excess of the rows that are waiting to bid. */
  long waitingUnits() {
    long total = 0;
    for (int k = 0; k < waiting; k++) {
      total += flow.excess[queue[wrapped(head + k)]];
    }
    return total;
  }

  private int wrapped(int place) {
    return place < queue.length ? place : place - queue.length;
  }

  /** Lets about as many rows bid as are waiting now. Returns the work, counted in short rows. */
  long runRound(PivotBudget pivots) {
    long work = 0;
    for (int k = 0, count = waiting; k < count && pivots.allowsPivot(); k++) {
      if (k % BATCH == 0 && count - k > 1) {
        prefetch(Math.min(BATCH, count - k));
      }
      int i = queue[head];
      head = wrapped(head + 1);
      waiting--;
      if (isLong(i)) {
        work += bidFromCurrentArc(i);
      } else {
        bidOnBest(i);
        work++;
      }
    }
    return work;
  }

  private boolean isLong(int i) {
    return flow.rowStart[i + 1] - flow.rowStart[i] > MAX_SCANNED_ARCS;
  }

  /** Reads what the next rows' bids will. Java has no prefetch, but independent loads overlap. */
  private void prefetch(int count) {
    long sum = 0;
    for (int k = 0; k < count; k++) {
      int i = queue[wrapped(head + k)];
      int first = flow.rowStart[i];
      int last = flow.rowStart[i + 1] - 1;
      sum += flow.column[first] ^ flow.column[last] ^ flow.slot[first] ^ flow.slot[last];
      sum += Double.doubleToRawLongBits(flow.cost[first] + flow.cost[last]);
    }
    for (int k = 0; k < count; k++) {
      likelyColumns[k] = likelyColumn(queue[wrapped(head + k)]);
    }
    for (int k = 0; k < count; k++) {
      int first = flow.columnStart[likelyColumns[k]];
      int last = flow.columnStart[likelyColumns[k] + 1] - 1;
      sum +=
          flow.deficit[likelyColumns[k]]
              ^ flow.units[first]
              ^ flow.units[last]
              ^ flow.row[first]
              ^ flow.row[last];
      sum += Double.doubleToRawLongBits(bid[first] + bid[last]);
    }
    checksum += sum;
  }

  private int likelyColumn(int i) {
    int from = flow.rowStart[i];
    int to = isLong(i) ? from : flow.rowStart[i + 1];
    int best = from;
    double least = Double.POSITIVE_INFINITY;
    for (int e = from; e < to; e++) {
      double value = flow.cost[e] - flow.g[flow.column[e]];
      best = value < least ? e : best;
      least = value < least ? value : least;
    }
    return flow.column[best];
  }

  private void bidOnBest(int i) {
    int best = flow.rowStart[i];
    double least = Double.POSITIVE_INFINITY;
    double second = Double.POSITIVE_INFINITY;
    for (int e = best; e < flow.rowStart[i + 1]; e++) {
      double value = flow.cost[e] - flow.g[flow.column[e]];
      best = value < least ? e : best;
      double higher = value < least ? least : value;
      second = higher < second ? higher : second;
      least = value < least ? value : least;
    }
    if (second <= least + epsilon / 2) {
      renewNearTies(i, least);
    }
    send(i, best, flow.g[flow.column[best]] - increment(least, second));
  }

  /** A stale bid on a column that is nearly the best could send the same mass round for ever. */
  private void renewNearTies(int i, double least) {
    for (int e = flow.rowStart[i]; e < flow.rowStart[i + 1]; e++) {
      if (flow.cost[e] - flow.g[flow.column[e]] <= least + epsilon / 2) {
        bid[flow.slot[e]] = Math.min(bid[flow.slot[e]], flow.cost[e] - least - epsilon);
      }
    }
  }

  /** Bids on the next arc within ε / 2 of the row's last known minimum. */
  private int bidFromCurrentArc(int i) {
    int end = flow.rowStart[i + 1];
    int e = currentArc[i];
    int work = 1;
    while (e == end || flow.cost[e] - flow.g[flow.column[e]] > flow.least[i] + epsilon / 2) {
      if (e < end) {
        e++;
      } else {
        flow.findMinima(i, i + 1);
        renewNearTies(i, flow.least[i]);
        e = flow.rowStart[i];
        work += (end - e) / MAX_SCANNED_ARCS;
      }
    }
    currentArc[i] = e;
    send(i, e, flow.cost[e] - flow.least[i] - epsilon);
    return work;
  }

  private void send(int i, int arc, double offer) {
    int j = flow.column[arc];
    int s = flow.slot[arc];
    flow.change(i, j, s, flow.excess[i]);
    bid[s] = offer;
    if (flow.columnStart[j + 1] - flow.columnStart[j] > MAX_SCANNED_ARCS) {
      returnFromCurrentSlot(j);
    } else if (flow.deficit[j] <= 0) {
      int highest = highestBid(j);
      while (flow.deficit[j] < 0) {
        giveBack(j, highest);
        highest = flow.units[highest] > 0 ? highest : highestBid(j);
      }
      // Smaller steps could close a cycle in which mass is passed on with no change of potential.
      flow.g[j] = bid[highest] <= flow.g[j] - epsilon / 2 ? bid[highest] : flow.g[j];
    }
  }

  private void returnFromCurrentSlot(int j) {
    int s = currentSlot[j];
    while (flow.deficit[j] < 0) {
      if (s == flow.columnStart[j + 1]) {
        flow.g[j] = Math.min(flow.g[j], bid[highestBid(j)]);
        s = flow.columnStart[j];
      } else if (bid[s] >= flow.g[j] - epsilon / 2) {
        giveBack(j, s);
      } else {
        s++;
      }
    }
    currentSlot[j] = s;
  }

  private int highestBid(int j) {
    int highest = flow.columnStart[j];
    double top = NO_BID;
    for (int s = highest; s < flow.columnStart[j + 1]; s++) {
      highest = bid[s] > top ? s : highest;
      top = bid[s] > top ? bid[s] : top;
    }
    return highest;
  }

  /** Returns as much of a slot's flow as the column is over its weight. */
  private void giveBack(int j, int s) {
    int i = flow.row[s];
    if (flow.excess[i] == 0) {
      queue[wrapped(head + waiting++)] = i;
    }
    flow.change(i, j, s, Math.max(flow.deficit[j], -flow.units[s]));
    bid[s] = flow.units[s] > 0 ? bid[s] : NO_BID;
  }
}
