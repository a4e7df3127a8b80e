/** The command {@code paper}, which runs the paper's two experiments. */
package io.apbm.tools.internal.paper;
