# An instance asserts as the first place that asks for it does.
import first, guard

echo early, " ", asserts(2), " ", asserts("a")
