/** The command {@code paper}, which runs the paper's two experiments and plots them. */
package io.apbm.tools.internal.paper;
