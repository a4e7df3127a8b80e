/** Writes a model for targets that cannot run our code: SQL, ONNX and a scorecard. */
package io.apbm.table.internal.export;
