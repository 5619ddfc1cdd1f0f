solution: /submissions/accepted/count.sh
random_salt: top
generators:
  listed: [listed.c, lib/word.c, lib/word.h]
test_group.yaml:
  output_validator_args: [case_sensitive]
data:
  invalid_input:
    data:
      - counted-last: {in: "x"}
  secret:
    data:
      - commands:
          data:
            - plain: args.sh 1 two
            - "": args.sh no name
            - ~: args.sh null name
            - quoted: args.sh 'a b' "c \" d" e\ f '' x#y '#z'
            - lines: |
                args.sh
                over
                lines
            - constants: args.sh {{most}} {{most.value}}
            - in-source: constant.sh
            - files: files.sh {name} written
            - listed: listed
            - folder: folder 3
            - scripted: scripted 4
      - seeds:
          random_salt: é
          data:
            b: args.sh {seed}
            a: args.sh  {seed}
            B: args.sh n={seed:7}.
            salted: &salted
              generate: args.sh {seed}
              random_salt: own
            merged:
              <<: *salted
              random_salt: other
            retried:
              generate: picky.sh {seed}
              retries: 8
      - counts:
          data:
            - one: {generate: "args.sh {seed} once", count: 1}
            - ten: {generate: "args.sh {seed} {count}", count: 10}
            - list: {generate: "args.sh {seed:1} {count}", count: [7, -3, 1]}
            - range: {generate: "args.sh {seed:2} {count}", count: -1..=1}
            - same: {in: same, count: 2}
            - no-count: args.sh {count}
      - given:
          data:
            copy: {copy: manual/alone}
            copy-both: {copy: manual/pair}
            copy-and-text: {copy: manual/pair, ans: "\t15"}
            empty: {in: ""}
            block:
              in: |+
                two  spaces

            folded:
              in: >-
                a
                b
            word: {in: no, match: ^no$}
            not-a-number: {in: nan}
            constant: {in: "{{most}}"}
            replaced: {generate: files.sh testcase first, in: other}
            own-solution:
              generate: args.sh own
              solution: /generators/indented.sh
            settings:
              in: settings
              yaml: {output_validator_args: [float_tolerance, "0.5"]}
      - again:
          include: [sample, given, plain]
          data:
            own: args.sh again
      - nested:
          include: [again]
          data:
            - inner:
                data:
                  - deep: args.sh deep
  sample:
    data:
      - first:
          in: 1 2
          ans: "4"
          out: " 4"
      - shown:
          in.statement: shown
          ans.statement: "6"
          in.download: {link: in.statement}
          ans.download: {link: ans.statement}
