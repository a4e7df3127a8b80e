/** Measures what each effect of a trained model does, for its reports. */
package io.apbm.table.internal.review;
