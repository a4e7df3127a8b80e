/** Every option, declared once in {@code TableOption}, as a value, a param and in a message. */
package io.apbm.table.internal.options;
