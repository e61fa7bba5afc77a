/** Entanglement generation times from PicoQuant time taggers' T2 files. */
@NullMarked
package io.qplane.adapters.ptu;

import org.jspecify.annotations.NullMarked;
