package io.apbm.plan.internal;

/** A plan and its price. */
public record Offer(Plan plan, Price price) {}
