/** What a training gives, and what can be done with it: score, evaluate, save and load. */
package io.apbm.table.internal.result;
