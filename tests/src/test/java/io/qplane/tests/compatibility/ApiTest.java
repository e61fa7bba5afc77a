package io.qplane.tests.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.TextFormat;
import com.google.protobuf.TextFormat.ParseException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the checker, by one edit at a time to a small API. */
class ApiTest {
  private static final String API =
      """
      file {
        name: "a.proto" package: "p" options { java_package: "io.p" }
        service {
          name: "Leases"
          method { name: "Get" input_type: ".p.Ask" output_type: ".p.Lease" }
        }
        message_type { name: "Ask" }
        message_type {
          name: "Lease"
          field { name: "lease_id" number: 1 type: TYPE_STRING }
          field { name: "size" number: 2 label: LABEL_OPTIONAL type: TYPE_INT32 oneof_index: 0 }
          field { name: "part" number: 3 type: TYPE_MESSAGE type_name: ".p.Lease.Part" }
          oneof_decl { name: "choice" }
          nested_type { name: "Part" field { name: "slot" number: 7 type: TYPE_INT64 } }
          enum_type { name: "State" value { name: "ACTIVE" number: 0 } }
        }
        enum_type { name: "Goal" value { name: "EBITS" number: 4 } }
      }
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "a.proto"                     | "b.proto"                      | file a.proto
          "io.p"                        | "io.q"                         | file a.proto
          package: "p"                  | package: "q"                   | message p.Ask
          service {                     | } file { package: "p" service { | service p.Leases
          "Leases"                      | "Loans"                        | service p.Leases
          "Get"                         | "Fetch"                        | method p.Leases.Get
          method {                      | # method {                     | method p.Leases.Get
          ".p.Ask"                      | ".p.Lease"                     | method p.Leases.Get
          output_type: ".p.Lease"       | output_type: ".p.Ask"          | method p.Leases.Get
          "Get"                         | "Get" client_streaming: true   | method p.Leases.Get
          "Get"                         | "Get" server_streaming: true   | method p.Leases.Get
          message_type { name: "Ask" }  | ''                             | message p.Ask
          "Part"                        | "Piece"                        | message p.Lease.Part
          field { name: "lease_id"      | #                              | field p.Lease.lease_id
          "lease_id"                    | "id"                           | field p.Lease.lease_id
          "lease_id"                    | "lease_id" json_name: "id"     | field p.Lease.lease_id
          number: 1                     | number: 9                      | field p.Lease.lease_id
          TYPE_STRING                   | TYPE_BYTES                     | field p.Lease.lease_id
          LABEL_OPTIONAL                | LABEL_REPEATED                 | field p.Lease.size
          oneof_index: 0                | ''                             | field p.Lease.size
          "choice"                      | "option"                       | field p.Lease.size
          ".p.Lease.Part"               | ".p.Ask"                       | field p.Lease.part
          number: 7                     | number: 8                      | field p.Lease.Part.slot
          "Goal"                        | "Aim"                          | enum p.Goal
          number: 4                     | number: 5                      | value p.Goal.EBITS
          value { name: "EBITS" number: 4 } | ''                         | value p.Goal.EBITS
          "ACTIVE"                      | "HELD"                         | value p.Lease.State.ACTIVE
          """)
  void incompatibleEditIsNamed(String from, String to, String name) throws ParseException {
    assertThat(breaks(from, to)).anyMatch(sentence -> sentence.startsWith(name + " was "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          file {     | file { name: "new.proto" } file {
          service {  | service { name: "New" } service {
          method {   | method { name: "New" } method {
          "Ask"      | "Ask" field { name: "more" number: 1 type: TYPE_BOOL }
          "Ask"      | "New" } message_type { name: "Ask"
          "Goal"     | "Goal" value { name: "NEW" number: 5 }
          "lease_id" | "lease_id" json_name: "leaseId" options { deprecated: true }
          """)
  void additionIsAllowed(String from, String to) throws ParseException {
    assertThat(breaks(from, to)).isEmpty();
  }

  private static List<String> breaks(String from, String to) throws ParseException {
    assertThat(API).containsOnlyOnce(from);
    return Api.breaks(
        TextFormat.parse(API, FileDescriptorSet.class),
        TextFormat.parse(API.replace(from, to), FileDescriptorSet.class));
  }
}
