import unittest

from sites import mutate


def names(text: str) -> list[str]:
    return [mutant.name for mutant in mutate("a.cc", text, 0)[1]]


class SitesTest(unittest.TestCase):
    def test_finds_each_kind(self) -> None:
        self.assertEqual(
            names("{ if (a && f(b, c) <= d) x = std::min<int>(x, 2); }"),
            ["a.cc: if (a && f(b, c) <= d) is never taken",
             "a.cc: if (a && f(b, c) <= d) is always taken",
             "a.cc: a becomes true",
             "a.cc: f(b, c) <= d becomes true",
             "a.cc: f(b, c) <= d becomes <",
             "a.cc: min<int>(x, 2) gives its first",
             "a.cc: min<int>(x, 2) gives its second"])

    def test_finds_zeroing_and_overflow_checks(self) -> None:
        self.assertEqual(
            names("""{ std::fill(a, b, 0); c.Clear(); d.back() &= e;
                BMPSAN_TRY(sink.Discard());
                return SaturatingAdd(uint64_t{w} * h, 1); }"""),
            ["a.cc: std::fill(a, b, 0) is dropped",
             "a.cc: c.Clear() is dropped",
             "a.cc: d.back() &= e is dropped",
             "a.cc: BMPSAN_TRY(sink.Discard()) is dropped",
             "a.cc: SaturatingAdd(uint64_t{w} * h, 1) wraps",
             "a.cc: uint64_t{w} * h has 32 bits"])

    def test_passes_over_what_only_looks_like_a_site(self) -> None:
        self.assertEqual(names("""#if A > 1
            template <class T> void F(Tally<T> t) {  // if (a < b)
              if constexpr (kB) t->Add(1'000 << 2, "a < b", '"');
              return same<A, B<C>> || same<D, E>;
            }"""), [])

    def test_a_name_outlasts_layout_and_neighbours(self) -> None:
        [name] = names("{ return a + 1 < b; }")
        self.assertIn(name, names("""{ c = d > e;
            return a + 1 <  // Why.
                   b; }"""))

    def test_numbers_each_mutant_in_the_text(self) -> None:
        text, mutants = mutate("a.cc", "{ if (T t = G(a > b)) a > b; }", 7)
        self.assertEqual([mutant.number for mutant in mutants], [7, 8, 9, 10])
        self.assertEqual(
            text, "{ if (T t = G(a > ::mutation::OffByOne{9} > b); "
            "::mutation::Guard(7, static_cast<bool>(t))) "
            "a > ::mutation::OffByOne{10} > b; }")


if __name__ == "__main__":
    unittest.main()
