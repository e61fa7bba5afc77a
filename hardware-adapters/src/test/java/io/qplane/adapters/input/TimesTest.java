package io.qplane.adapters.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimesTest {
  private static long picos(Times times, String cell) {
    return Times.whole("it", times.picos("it", cell, "ns", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ",||421.8|421800",
        ",||1.234|1234",
        ",||1,234.5|1234500",
        ",||1,234,567|1234567000",
        ",||1 234|1234000",
        ",||1.5E+03|1500000",
        ",||2 µs|2000000",
        ",||2e-9s|2000",
        ";||421,8|421800",
        ";||1,234|1234",
        ";||0.234|234",
        ";||1.234,5|1234500",
        ";|comma|1.234|1234000",
        ";|point|1.234|1234",
        ",|point|1,234|1234000"
      })
  void readsNumbersAsSpreadsheetsWriteThem(
      char separator, String decimal, String cell, long picos) {
    assertThat(picos(new Times(separator, decimal == null ? "" : decimal), cell)).isEqualTo(picos);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ",|1,234|could be a fraction or thousands",
        ";|1.234|could be a fraction or thousands",
        ",|1.2.3|not a number",
        ",|1.234.567,8.9|not a number",
        ",|12 34|not a number",
        ",|NaN|not a number",
        ",|5 cycles|unknown unit",
        ",|-5|negative",
        ",|1e999|longer than the limit"
      })
  void refusesWhatItWouldHaveToGuess(char separator, String cell, String cause) {
    assertThatThrownBy(() -> picos(new Times(separator, ""), cell)).hasMessageContaining(cause);
  }

  @Test
  void anEarlierCellSettlesTheMark() {
    Times times = new Times(';', "");
    picos(times, "0.5");
    assertThat(picos(times, "1.234")).isEqualTo(1234);
  }
}
