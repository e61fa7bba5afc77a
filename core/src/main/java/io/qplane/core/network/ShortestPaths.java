package io.qplane.core.network;

import java.util.Arrays;

/**
 * All-pairs shortest path lengths in an undirected graph that grows edge by edge. A path pays the
 * weight of each edge and the toll of each inner node.
 */
final class ShortestPaths {
  /** Hears of each pair that an edge brings closer. */
  interface Listener {
    void shortened(int a, int b, double length);
  }

  private final double[] tolls;
  private final double[][] lengths;
  private final Side left;
  private final Side right;

  ShortestPaths(double[] tolls) {
    this.tolls = tolls;
    lengths = unconnected(tolls.length);
    left = new Side();
    right = new Side();
  }

  /** Returns a table with zeros on the diagonal and infinity elsewhere. */
  static double[][] unconnected(int size) {
    double[][] table = new double[size][size];
    for (int a = 0; a < size; a++) {
      Arrays.fill(table[a], Double.POSITIVE_INFINITY);
      table[a][a] = 0;
    }
    return table;
  }

  double[][] lengths() {
    return lengths;
  }

  void insert(int u, int v, double weight, Listener listener) {
    if (weight >= lengths[u][v]) {
      return;
    }
    left.collect(u, v, weight);
    right.collect(v, u, weight);
    for (int i = 0; i < left.count; i++) {
      shortenFrom(left.nodes[i], left.approach[i] + weight, listener);
    }
  }

  private void shortenFrom(int a, double across, Listener listener) {
    double[] row = lengths[a];
    for (int k = 0; k < right.count; k++) {
      int b = right.nodes[k];
      double length = across + right.approach[k];
      if (length < row[b]) {
        row[b] = length;
        lengths[b][a] = length;
        listener.shortened(a, b, length);
      }
    }
  }

  /** The nodes that the new edge brings closer to its far end. Only pairs of those can change. */
  private final class Side {
    final int[] nodes = new int[tolls.length];
    final double[] approach = new double[tolls.length];
    int count;

    void collect(int near, int far, double weight) {
      count = 0;
      double[] toNear = lengths[near];
      double[] toFar = lengths[far];
      for (int node = 0; node < nodes.length; node++) {
        double length = node == near ? 0 : toNear[node] + tolls[near];
        if (length + weight < toFar[node]) {
          nodes[count] = node;
          approach[count++] = length;
        }
      }
    }
  }
}
