// What the side panel says of one case or one run.

const DIFF_SIDES = { both: ["", " "], expected: ["good", "-"], got: ["bad", "+"] };

function titled(verdict, tone, name) {
  return element("h2", "", element("span", `badge ${tone}`, verdict), " ", name);
}

function excerpt(title, text) {
  return text ? [element("h3", "", title), element("pre", "", text)] : [];
}

function message(text) {
  return text ? [element(text.includes("\n") ? "pre" : "p", "", text)] : [];
}

function describeDiff(diff) {
  if (!diff) return [];
  const lines = diff.lines.map(({ side, number, text }) => {
    const [tone, sign] = DIFF_SIDES[side];
    return element("div", tone, `${String(number).padStart(5)} ${sign} ${text}`);
  });
  if (diff.omitted) lines.push(element("div", "faint", `… ${diff.omitted}`));
  return [element("h3", "", "Diff: - expected, + got"), element("pre", "diff", ...lines)];
}

function describeCase(test) {
  const facts = [];
  if (isMeasured(test)) {
    const against = (show, used, limit) => show(used) + (limit > 0 ? ` of ${show(limit)}` : "");
    facts.push(against(showTime, test.cpu_ms, test.time_limit_ms));
    facts.push(against(showMemory, test.memory_kib, test.memory_limit_kib));
  }
  if (test.points !== undefined) facts.push(`${rounded(test.points, 4)} points`);
  if (test.fraction < 1) facts.push(`${rounded(test.fraction * 100, 2)}% of its points`);
  if (test.hidden) facts.push("hidden from students");
  if (test.rerun) facts.push("rerun alone");
  if (test.reused) facts.push("reused");
  if (test.same_as) facts.push(`same as ${test.same_as}`);
  if (test.tone === "expected") facts.push("as declared");
  const detail = test.detail ?? {};
  return [
    titled(test.verdict, test.tone, test.name),
    element("p", "faint", `${test.run.problem} · ${test.run.solution}`, element("br"), facts.join(" · ")),
    ...message(test.message),
    ...(detail.exit ? [element("p", "faint", `It ${detail.exit}.`)] : []),
    ...excerpt("Arguments", detail.arguments),
    ...excerpt("Input", detail.input),
    ...describeDiff(detail.diff),
    ...excerpt("Output", detail.output),
    ...excerpt("Dialogue: < to the solution, > from it", detail.transcript),
    ...excerpt("Stderr", detail.stderr),
    ...excerpt("Compiler warnings", isFailure(test) ? test.run.compiler_warnings : ""),
    ...excerpt("Hint", detail.hint),
    ...excerpt("Saved output", detail.saved),
    ...excerpt("Run it again", detail.command),
  ];
}

function describeGroup(run, group) {
  const outOf = group.max_score === null ? "" : `/${rounded(group.max_score, 4)}`;
  return element(
    "tr", "",
    element("td", run.tones[group.verdict], group.verdict),
    element("td", "", group.name),
    element("td", "right", `${rounded(group.score, 4)}${outOf}`),
  );
}

function describeRun(run) {
  const accepted = run.cases.filter((test) => test.verdict === "AC").length;
  const facts = [run.problem, `${run.points} points`];
  if (run.cases.length > 0) facts.push(`${accepted}/${run.cases.length} passed`);
  if (run.declaration) facts.push(run.declaration);
  const nodes = [
    titled(run.outcome, run.tone, run.solution),
    element("p", "faint", facts.join(" · ")),
    ...message(run.complaint ?? run.message),
  ];
  if (run.groups) {
    const rows = run.groups.map((group) => describeGroup(run, group));
    nodes.push(element("h3", "", "Groups"), element("table", "list", ...rows));
  }
  nodes.push(...describeSources(run, true));
  const first = run.cases.find(isFailure);
  if (first) nodes.push(element("h3", "", "Its first failure"), ...describeCase(first));
  else nodes.push(...excerpt("Compiler warnings", run.compiler_warnings));
  return nodes;
}

/** A student's files. With a run they are open, and with a case one click away. */
function describeSources(run, open) {
  return (run.sources ?? []).map(({ file, text }) => {
    const lines = text.replace(/\n$/, "").split("\n").map((line) => element("div", "", line));
    const node = element("details", "", element("summary", "", `Source: ${file}`), element("pre", "source", ...lines));
    node.open = open;
    return node;
  });
}

const describe = (item) => (isRun(item) ? describeRun(item) : [...describeCase(item), ...describeSources(item.run, false)]);

