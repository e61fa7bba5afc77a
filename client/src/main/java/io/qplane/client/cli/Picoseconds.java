package io.qplane.client.cli;

import io.qplane.formats.Durations;
import io.qplane.formats.InputException;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option such as {@code 421.8ns}, which a {@code Duration} is too coarse for. */
final class Picoseconds implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    try {
      return Durations.parsePicos(text);
    } catch (InputException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
