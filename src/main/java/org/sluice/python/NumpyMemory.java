package org.sluice.python;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The memory of NumPy's arrays, by address. JPype takes as long to make a buffer as to make two
 * calls. So Python makes one for each gigabyte of addresses in which it has had an array, and an
 * array is a slice of that window. Only the slice may be touched, and only during the call.
 */
public final class NumpyMemory {
  /** A window is twice as long as this spacing, so it holds any block of up to a gigabyte. */
  private static final int WINDOW_BITS = 30;

  private static final Map<Long, Window> WINDOWS = new ConcurrentHashMap<>();

  private record Window(long start, ByteBuffer bytes) {}

  private NumpyMemory() {}

  /** Adds the window for the gigabyte in which it starts. */
  public static void addWindow(long start, ByteBuffer bytes) {
    WINDOWS.put(start >>> WINDOW_BITS, new Window(start, bytes));
  }

  static DoubleBuffer doubles(long address, int count) {
    return slice(address, count * Double.BYTES).asDoubleBuffer();
  }

  static IntBuffer ints(long address, int count) {
    return slice(address, count * Integer.BYTES).asIntBuffer();
  }

  private static ByteBuffer slice(long address, int length) {
    Window window = Objects.requireNonNull(WINDOWS.get(address >>> WINDOW_BITS));
    int offset = (int) (address - window.start());
    return window.bytes().slice(offset, length).order(ByteOrder.nativeOrder());
  }
}
