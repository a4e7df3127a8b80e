/** The wording that messages and reports share, and the exception for a fault of the user. */
package io.apbm.model.internal.message;
