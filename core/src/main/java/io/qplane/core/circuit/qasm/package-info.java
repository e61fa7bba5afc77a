/** Reads OpenQASM 2 and 3. {@link io.qplane.core.circuit.qasm.Qasm} is the way in. */
@NullMarked
package io.qplane.core.circuit.qasm;

import org.jspecify.annotations.NullMarked;
