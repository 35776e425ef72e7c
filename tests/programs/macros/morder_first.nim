import morder_a
