/**
 * Every option, declared once in {@code TableOption}, and its forms as a value, as a param and in a
 * message.
 */
package io.apbm.table.internal.options;
