package io.qplane.core.circuit.qasm;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;

/** A circuit that cannot be read. Its message is {@code line L, column C: reason}. */
public final class QasmException extends InputException {
  private static final long serialVersionUID = 1L;

  /** Why the circuit was refused. */
  public enum Kind {
    /** It is not OpenQASM that we can read. */
    INVALID,
    /** Its size depends on values that only a run can give. */
    RUNTIME,
    /** It is past a limit on size, nesting or expansion. */
    LIMIT
  }

  private final Kind kind;
  private final int line;
  private final int column;
  private final String reason;

  QasmException(Kind kind, int line, int column, String reason) {
    super("line " + line + ", column " + column + ": " + reason);
    this.kind = kind;
    this.line = line;
    this.column = column;
    this.reason = reason;
  }

  public Kind kind() {
    return kind;
  }

  /** Counted from 1, as is {@link #column}. */
  public int line() {
    return line;
  }

  public int column() {
    return column;
  }

  public String reason() {
    return reason;
  }

  /** Returns the message as {@code file:line:column: reason}. */
  public String messageIn(String file) {
    return Words.printable(file) + ":" + line + ":" + column + ": " + reason;
  }
}
