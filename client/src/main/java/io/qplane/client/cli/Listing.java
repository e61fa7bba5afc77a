package io.qplane.client.cli;

import com.google.protobuf.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Prints messages as JSON lines at once, or as one table when it is closed. */
final class Listing<M extends Message> implements AutoCloseable {
  private final Output output;
  private final Function<List<M>, Table> toTable;
  private final List<M> rows = new ArrayList<>();

  Listing(Output output, Function<List<M>, Table> toTable) {
    this.output = output;
    this.toTable = toTable;
  }

  /** Prints all the messages; for none, people get {@code ifEmpty} and scripts nothing. */
  static <M extends Message> void print(
      Output output, List<M> messages, Function<List<M>, Table> toTable, String ifEmpty) {
    if (messages.isEmpty() && !output.json()) {
      output.line(ifEmpty);
    }
    try (Listing<M> listing = new Listing<>(output, toTable)) {
      messages.forEach(listing::add);
    }
  }

  /** Makes one call for each id, prints the replies and returns the exit code. */
  static <M extends Message> int each(
      Output output, List<String> ids, Function<String, M> call, Function<List<M>, Table> toTable) {
    try (Listing<M> listing = new Listing<>(output, toTable)) {
      return EachInput.id(
          ids,
          output,
          id -> {
            listing.add(call.apply(id));
            return Exit.DONE;
          });
    }
  }

  void add(M message) {
    if (output.json()) {
      output.print(Messages.json(message));
    } else {
      rows.add(message);
    }
  }

  @Override
  public void close() {
    if (!rows.isEmpty()) {
      output.print(toTable.apply(rows));
    }
  }
}
