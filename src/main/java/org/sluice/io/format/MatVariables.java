package org.sluice.io.format;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.zip.InflaterInputStream;
import org.sluice.core.Heap;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Remedy;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.format.Mat5Reader.EntryFilter;
import us.hebi.matlab.mat.format.Mat5Reader.EntryHeader;
import us.hebi.matlab.mat.format.Mat5Tag;
import us.hebi.matlab.mat.format.Mat5Type;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;

/** Lists a MAT-file's variables with MFL, and loads one without expanding the others. */
final class MatVariables {
  private static final int HEADER_BYTES = 128;

  /** An element starts with its type and its length, of four bytes each. */
  private static final int TAG_BYTES = 8;

  /** The type miCOMPRESSED. */
  private static final int COMPRESSED = 15;

  /** No deflated byte expands to more than this many. */
  private static final int MAX_DEFLATE_RATIO = 1032;

  private static final int BUFFER_BYTES = 1 << 16;

  /** A marker, two dimensions of 1, and the numbers of an object and of its class. */
  private static final List<Integer> OBJECT_REFERENCE = List.of(0xdd000000, 2, 1, 1, 1, 1);

  private final String file;
  private final Path path;
  private final long size;
  private final ByteOrder order;
  private final Map<String, Long> starts = new HashMap<>();
  private final List<String> names = new ArrayList<>();
  private final Map<String, EntryHeader> headers = new HashMap<>();

  MatVariables(String file, Path path) throws IOException {
    this.file = file;
    this.path = path;
    this.size = Files.size(path);
    NavigableSet<Long> elements;
    try (InputStream in = Files.newInputStream(path)) {
      // The header ends in "IM" or "MI".
      boolean littleEndian = in.readNBytes(HEADER_BYTES)[HEADER_BYTES - 1] == 'M';
      this.order = littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
      elements = elementStarts(in);
    }
    Mat5File objects =
        read(
            (header, position) -> {
              starts.put(header.getName(), elements.lower(position));
              names.add(header.getName());
              headers.put(header.getName(), header);
              return false;
            });
    // Objects such as tables have no header, and the filter does not see them.
    objects.getEntries().forEach(entry -> names.add(entry.getName()));
    names.removeIf(String::isEmpty);
  }

  List<String> names() {
    return names;
  }

  /** The variable's type and size, unless it is an object. */
  Optional<EntryHeader> header(String name) {
    return Optional.ofNullable(headers.get(name));
  }

  Array load(String name) throws IOException {
    Array array = read((header, position) -> header.getName().equals(name)).getArray(name);
    requireChecksum(Objects.requireNonNull(starts.get(name)));
    return array;
  }

  /** MFL stops at a compressed variable's last value, and so may not reach zlib's checksum. */
  private void requireChecksum(long start) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      in.skipNBytes(start);
      if (tag(in).getInt(0) != COMPRESSED) {
        return;
      }
      try (var inflated = new InflaterInputStream(new BufferedInputStream(in, BUFFER_BYTES))) {
        inflated.skipNBytes(tag(inflated).getInt(Integer.BYTES));
        if (inflated.read() >= 0) {
          throw new IOException("a variable is longer than it states");
        }
      }
    }
  }

  private ByteBuffer tag(InputStream in) throws IOException {
    return ByteBuffer.wrap(in.readNBytes(TAG_BYTES)).order(order);
  }

  /** The elements' lengths must add up to the file's, since MFL takes a cut tag for the end. */
  private NavigableSet<Long> elementStarts(InputStream in) throws IOException {
    NavigableSet<Long> elements = new TreeSet<>();

    for (long position = HEADER_BYTES; position < size; ) {
      elements.add(position);
      int length = tag(in).getInt(Integer.BYTES);
      position += TAG_BYTES + Integer.toUnsignedLong(length);
      if (position > size || length == 0) {
        throw new EOFException();
      }
      requireLength(length);
      in.skipNBytes(length);
    }
    return elements;
  }

  private void requireLength(int bytes) {
    if (Integer.toUnsignedLong(bytes) > MAX_DEFLATE_RATIO * size) {
      throw new IllegalStateException("an element is longer than the file could hold");
    }
    if (bytes < 0) {
      throw new InvalidInputException(file + ": has a variable past the limit of 2 GiB");
    }
  }

  /** The filter is given each header, and a position in the file within its element. */
  private Mat5File read(BiPredicate<EntryHeader, Long> filter) throws IOException {
    var in = new BufferedInputStream(Files.newInputStream(path), BUFFER_BYTES);
    try (Source source = Sources.wrapInputStream(in, BUFFER_BYTES)) {
      return new CheckedReader(
              source, header -> filter.test(header, source.getPosition()), new HeapAllocator())
          .disableSubsystemProcessing()
          .readMat();
    }
  }

  /** Checks a length before MFL does, which would print a warning and go on. */
  private final class CheckedReader extends Mat5Reader {
    CheckedReader(Source source, EntryFilter filter, BufferAllocator allocator) {
      super(source);
      setEntryFilter(filter);
      setBufferAllocator(allocator);
    }

    @Override
    protected Mat5Tag readTagWithExpectedType(Mat5Type expected) throws IOException {
      Mat5Tag tag = super.readTagWithExpectedType(expected);
      requireLength(tag.getNumBytes());
      return tag;
    }

    /**
     * Only an object's content is ever nested in what is read. MFL would allocate whatever sizes
     * that states, so it is skipped, and MFL is given a reference to one object in its place.
     */
    @Override
    protected Array readNestedArray() throws IOException {
      source.skip(readTagWithExpectedType(Mat5Type.Matrix).getNumBytes());
      Matrix reference = Mat5.newMatrix(OBJECT_REFERENCE.size(), 1, MatlabType.UInt32);
      for (int k = 0; k < OBJECT_REFERENCE.size(); k++) {
        reference.setInt(k, OBJECT_REFERENCE.get(k));
      }
      return reference;
    }

    @Override
    protected Mat5Reader createChildReader(Source inflated) {
      return new CheckedReader(inflated, filter, bufferAllocator);
    }
  }

  /** Keeps MFL's buffers on the heap, and their total within its budget. */
  private final class HeapAllocator implements BufferAllocator {
    private double total;

    @Override
    public ByteBuffer allocate(int bytes) {
      requireLength(bytes);
      total += bytes;
      if (total > Heap.budget()) {
        throw Heap.outgrown(
            file + ": the expanded data", Heap.budget(), Remedy.of("save the variable by itself"));
      }
      return ByteBuffer.allocate(bytes);
    }

    @Override
    public void release(ByteBuffer buffer) {
      // The garbage collector frees it.
    }
  }
}
