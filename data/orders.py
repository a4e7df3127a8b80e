"""Prints made-up orders of March 2025 as CSV, up to a day: python3 data/orders.py 28 [damaged]

A store opens on the 22nd. A damaged file has lost the discounts of all but its last three days.
"""

import math
import random
import sys

last = int(sys.argv[1])
is_damaged = sys.argv[2:] == ["damaged"]
stores = {"Bern": 0.0, "Lima": 0.6, "Oslo": -0.5, "Pune": 0.3}

print("id,day,store,amount,discount,returned")
for day in range(1, last + 1):
    draw = random.Random(day)
    for order in range(400):
        store = draw.choice(list(stores)[: 4 if day >= 22 else 3])
        amount, discount = draw.lognormvariate(4, 0.5), draw.randrange(50)
        log_odds = stores[store] + 0.01 * amount + 0.08 * discount - 3.5
        returned = "yes" if draw.random() < 1 / (1 + math.exp(-log_odds)) else "no"
        if is_damaged and day <= last - 3:
            discount = 0
        print(f"{day}-{order},2025-03-{day:02},{store},{amount:.2f},{discount},{returned}")
