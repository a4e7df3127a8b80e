/** Makes {@code --where} compare dates as dates, however they are written. */
package io.apbm.job.internal.read.dates;
