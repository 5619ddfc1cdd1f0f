solution: /submissions/accepted/repeat.sh
data:
  sample:
    data:
      - spoken: {in: hello}
  secret:
    data:
      - no-answer: word.sh {seed}
      - written-answer: both.sh two
      - given-answer: {in: three, ans: given}
