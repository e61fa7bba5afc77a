/** Either latency, from CSV or JSON Lines written by a lab's own software. */
@NullMarked
package io.qplane.adapters.records;

import org.jspecify.annotations.NullMarked;
