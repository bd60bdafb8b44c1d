package org.sluice.compatibility;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** What is recorded of each release, in src/test/resources/release-N. */
final class Releases {
  private static final Path RESOURCES = Path.of("src/test/resources");

  static final Path FIRST = RESOURCES.resolve("release-1");

  static final Path SECOND = RESOURCES.resolve("release-2");

  private Releases() {}

  static List<Path> all() throws IOException {
    try (Stream<Path> folders = Files.list(RESOURCES)) {
      return folders
          .filter(folder -> folder.getFileName().toString().startsWith("release-"))
          .sorted()
          .toList();
    }
  }

  /** The class files of the release's public types. */
  static Path api(Path release) {
    return release.resolve("api.jar");
  }

  static Path transcript(Path release, String name) {
    return release.resolve("transcripts/" + name + ".txt");
  }

  /** Copies a folder's content into another, so that a test cannot change what is recorded. */
  static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = to.resolve(from.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
  }

  /** The qualified names of the release's public types that are not nested in another. */
  static List<String> topLevelTypes(Path release) throws IOException {
    try (var jar = new ZipFile(api(release).toFile())) {
      return jar.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.endsWith(".class") && !name.contains("$"))
          .map(name -> name.replaceFirst("\\.class$", "").replace('/', '.'))
          .toList();
    }
  }
}
