package io.qplane.core.circuit.qasm;

/** A position in the text, between statements. */
final class Cursor {
  private final String text;
  private int offset;

  Cursor(String text) {
    this.text = text;
  }

  int offset() {
    return offset;
  }

  void moveTo(int target) {
    offset = target;
  }

  /** Passes over blanks and comments, and returns whether anything follows. */
  boolean skipBlanks() {
    while (offset < text.length()) {
      char c = text.charAt(offset);
      if (c == ' '
          || c == '\n'
          || c == '\r'
          || c == '\t'
          || c == '\f'
          || c == 0xA0
          || c == 0xFEFF) {
        offset++;
      } else if (c == '/' && text.startsWith("//", offset)) {
        offset = lineEnd();
      } else if (c == '/' && text.startsWith("/*", offset)) {
        int end = text.indexOf("*/", offset + 2);
        if (end < 0) {
          throw Refusal.invalid(offset, "this comment is never closed.");
        }
        offset = end + 2;
      } else {
        return true;
      }
    }
    return false;
  }

  /** Passes over the next character if it is {@code symbol}. */
  boolean take(char symbol) {
    boolean found = skipBlanks() && text.charAt(offset) == symbol;
    offset += found ? 1 : 0;
    return found;
  }

  /** Passes over the next word if it is {@code word}. */
  boolean takeWord(String word) {
    boolean found = skipBlanks() && text.startsWith(word, offset);
    int end = offset + word.length();
    if (found && (end == text.length() || !Character.isUnicodeIdentifierPart(text.charAt(end)))) {
      offset = end;
      return true;
    }
    return false;
  }

  String takeLine() {
    int start = offset;
    offset = lineEnd();
    return text.substring(start, offset).strip();
  }

  /** Passes over text in another language, up to the brace that closes an open one. */
  void skipBraced(int opened) {
    for (int depth = 1; depth > 0; offset++) {
      if (!skipBlanks()) {
        throw Refusal.invalid(opened, "this block is never closed with '}'.");
      }
      char c = text.charAt(offset);
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
    }
  }

  private int lineEnd() {
    int end = offset;
    while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
      end++;
    }
    return end;
  }
}
