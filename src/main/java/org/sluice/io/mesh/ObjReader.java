package org.sluice.io.mesh;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;
import org.sluice.core.Excerpts;

/** Reads the vertices ({@code v}) and faces ({@code f}) of a Wavefront OBJ file. */
final class ObjReader {
  /** Statements of the format and of its extensions, which are skipped, all look like this. */
  private static final Pattern KEYWORD = Pattern.compile("[A-Za-z_]+|curv2");

  private static final Pattern COMMON_STATEMENT =
      Pattern.compile("(?s)(?:v[ntp]?|[fglops]|mtllib|usemtl)(?:\\s.*)?");

  private static final Pattern VERTEX = Pattern.compile("(?s)v\\s+[-+.\\d].*");

  private ObjReader() {}

  /** OBJ has no signature. A table may have one row labelled v, but two mark a mesh. */
  static boolean recognises(List<String> lines) {
    int vertices = 0;
    boolean continued = false;
    for (String line : lines) {
      if (!continued && !COMMON_STATEMENT.matcher(line).matches()) {
        return false;
      }
      vertices += VERTEX.matcher(line).matches() ? 1 : 0;
      continued = line.endsWith("\\");
    }
    return vertices > 1;
  }

  static Mesh read(String name, InputStream in) throws IOException {
    var words = new WordReader(name, in, WordReader.Syntax.COMMENTS_AND_CONTINUATIONS);
    var mesh = new MeshBuilder(name, words::place, 1);
    while (words.next()) {
      String keyword = words.word(0);
      switch (keyword) {
        case "v", "V" -> mesh.addVertex(vertex(words));
        case "f", "F", "fo" -> addFace(words, mesh);
        default -> {
          if (!KEYWORD.matcher(keyword).matches()) {
            throw words.refusal(
                Excerpts.quote(keyword) + " is not an OBJ statement, such as v or f");
          }
        }
      }
    }
    return mesh.build();
  }

  /** After x, y and z may come a colour, or a weight that only curves use. */
  private static double[] vertex(WordReader words) {
    if (words.count() < 3) {
      throw words.refusal("a vertex needs two or three coordinates");
    }
    double[] vertex = new double[Math.min(3, words.count() - 1)];
    for (int k = 1; k < words.count(); k++) {
      double value = words.real(k);
      if (k <= vertex.length) {
        vertex[k - 1] = value;
      }
    }
    return vertex;
  }

  private static void addFace(WordReader words, MeshBuilder mesh) {
    for (int k = 1; k < words.count(); k++) {
      long number = words.integerBeforeSlash(k);
      // A negative number counts back from the latest vertex.
      boolean relative = number < 0 && -number <= mesh.vertexCount();
      mesh.addCorner(relative ? mesh.vertexCount() + 1 + number : number);
    }
    mesh.endFace();
  }
}
