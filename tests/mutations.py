"""Slips such as people make, at the level of words and lines."""

import re

_WORD = re.compile(rb"[\w.:-]+|[^\w\s]")
ODD_WORDS = (
    *(
        b"",
        b"0",
        b"-1",
        b"1e999",
        b"nan",
        b"99999999999999999999",
        b"1.5",
        b"0s",
        b"9999:59",
        b"25:61",
    ),
    *(b"null", b"true", b"[]", b"{}", b'"', b",", b";", b"\n", b"\x00", b"\xff", "²é".encode()),
)


def mutated(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3])):
        words, lines = list(_WORD.finditer(content)), content.split(b"\n")
        if rng.random() < 0.2 or not words:
            line = lines.pop(rng.randrange(len(lines)))
            for _ in range(rng.randrange(3)):
                lines.insert(rng.randint(0, len(lines)), line)
            content = b"\n".join(lines)
            continue
        word, like = rng.choice(words), rng.choices(words, k=20)
        alike = (
            other[0]
            for other in like
            if other[0][:1].isdigit() == word[0][:1].isdigit() and len(other[0]) > 1
        )
        new = rng.choice(ODD_WORDS) if rng.random() < 0.4 else next(alike, like[0][0])
        content = content[: word.start()] + new + content[word.end() :]
    return content
