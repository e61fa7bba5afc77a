/** The interface for adapters. It is supported; the packages below it are internal. */
@NullMarked
package io.qplane.adapters;

import org.jspecify.annotations.NullMarked;
