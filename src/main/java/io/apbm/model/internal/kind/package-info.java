/** A file for each kind of effect. Only META-INF/services lists them. */
package io.apbm.model.internal.kind;
