package io.qplane.adapters.whiterabbit;

import java.io.Closeable;
import java.io.IOException;

/** A connection to a console. */
interface Line extends Closeable {
  int READ_TIMEOUT_MILLIS = 200;

  /** Connects anew each time. */
  interface Opener {
    Line open() throws IOException;
  }

  /** Returns the number of bytes read: 0 after the timeout, negative once the line is gone. */
  int read(byte[] bytes) throws IOException;

  void write(byte[] bytes) throws IOException;
}
