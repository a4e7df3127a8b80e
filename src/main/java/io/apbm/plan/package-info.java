/** What the passes of a fit measured and cost. */
package io.apbm.plan;
