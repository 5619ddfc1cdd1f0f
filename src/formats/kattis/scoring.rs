//! Turns the folders under `data/` into groups: by graders in the legacy version, and by
//! fixed rules in the later ones.

use super::data::{GRADER_KEYS, Item, RULE_KEYS, TestData};
use super::meta::{Meta, Version};
use crate::formats::package::UNSUPPORTED;
use crate::formats::yaml::Yaml;
use crate::problem::{
    Aggregator, CaseSet, CheckerScore, Fault, Group, Member, Problem, Rule, Scheme, Total,
};

/// What an output validator may say of the score of a folder's cases.
#[derive(Clone, Copy)]
pub(super) struct CaseScore {
    pub worth: Option<f64>,
    pub from_checker: CheckerScore,
}

const UNSCORED: CaseScore = CaseScore {
    worth: None,
    from_checker: CheckerScore::Forbidden,
};

/// The first value of one of `keys` in the settings of any folder.
fn first_of(data: &TestData, keys: &[&str]) -> Option<Yaml> {
    let mut files = data.nodes.iter().filter_map(|node| node.settings.as_ref());
    files.find_map(|file| keys.iter().find_map(|key| file.get(key)))
}

/// Groups that give points, and forgive a failure since it costs points, make a scoring problem.
/// Taken as pass or fail, it would accept a wrong solution.
pub(super) fn settle_type(
    meta: &mut Meta,
    data: &TestData,
    problem: &mut Problem,
) -> Result<(), Fault> {
    let forgives = |file: &Yaml| {
        let flags = file
            .get("grader_flags")
            .unwrap_or_default()
            .words()
            .unwrap_or_default();
        let is_custom = file
            .get("grading")
            .is_some_and(|it| it.text().is_ok_and(|it| it == "custom"));
        is_custom
            || flags
                .iter()
                .any(|it| it == "accept_if_any_accepted" || it == "always_accept")
    };
    let mut files = data.nodes.iter().filter_map(|node| node.settings.as_ref());
    let points = first_of(data, &["accept_score", "reject_score", "range"]);
    let Some(points) = points.filter(|_| !meta.scoring && files.any(forgives)) else {
        return Ok(());
    };
    let key = points.key();
    if meta.file.get("type").is_some() {
        let fault = points.fault(format!("`{key}` is only for scoring problems"));
        return Err(fault.help("remove it, or set `type: scoring` in problem.yaml"));
    }
    let warning =
        format!("its groups set `{key}`, so it is graded as if problem.yaml said `type: scoring`");
    problem.warnings.push(warning);
    meta.scoring = true;
    Ok(())
}

/// Returns an item for each folder of `data`.
pub(super) fn add_scheme(
    meta: &Meta,
    data: &TestData,
    problem: &mut Problem,
) -> Result<Vec<CaseScore>, Fault> {
    let (by_grader, by_rule) = (first_of(data, &GRADER_KEYS), first_of(data, &RULE_KEYS));
    if let (Some(old), Some(new)) = (&by_grader, &by_rule) {
        let (old_key, new_key) = (old.key(), new.key());
        let cause = format!("`{old_key}` and `{new_key}` are from different versions");
        return Err(old.fault(cause).help("score every group in the same way"));
    }
    let mut scores = vec![UNSCORED; data.nodes.len()];
    if by_grader.is_some() || (meta.version == Version::Legacy && by_rule.is_none()) {
        let has_program = problem.task.comparer().is_none();
        let from_checker = match meta.version {
            _ if meta.custom_score => CheckerScore::Required,
            Version::Draft | Version::Final if meta.scoring && has_program => {
                CheckerScore::Optional
            }
            _ => CheckerScore::Forbidden,
        };
        scores.fill(CaseScore {
            from_checker,
            ..UNSCORED
        });
        problem.scheme = grader_scheme(meta, data, from_checker == CheckerScore::Forbidden)?;
    } else if meta.scoring {
        problem.scheme = rule_scheme(data, &mut scores)?;
    } else if let Some(value) = by_rule {
        let fault = value.fault(format!("`{}` is only for scoring problems", value.key()));
        return Err(fault.help("remove it, or set `type: scoring` in problem.yaml"));
    } else {
        problem.scheme.total = Total::PassFail;
    }
    Ok(scores)
}

/// A group for each folder. With `fixed` scores, no validator gives any.
fn grader_scheme(meta: &Meta, data: &TestData, fixed: bool) -> Result<Scheme, Fault> {
    let mut groups = vec![Group::default(); data.nodes.len()];
    // Backwards, so that each group comes after its subgroups.
    for (index, node) in data.nodes.iter().enumerate().rev() {
        let grader = aggregator(meta, data, index)?;
        let mut members: Vec<Member> = Vec::new();
        for item in &node.items {
            match (*item, members.last_mut()) {
                (Item::Case(_), Some(Member::Cases(run))) => run.end += 1,
                (Item::Case(case), _) => members.push(Member::Cases(case..case + 1)),
                (Item::Folder(inner), _) => members.push(Member::Group(inner)),
            }
        }
        let best = node.items.iter().map(|item| match item {
            Item::Case(_) => fixed.then_some(grader.accept_score),
            Item::Folder(inner) => groups[*inner].points,
        });
        let full = || full_score(&grader, best.collect());
        let points = grader.highest.or_else(full);
        let has_cases = data.own_cases(index).next().is_some();
        groups[index] = Group {
            name: node.parent.map_or("data".to_owned(), |_| node.name.clone()),
            members,
            points: points.filter(|_| !meta.minimise),
            rule: Rule::Aggregator(grader),

            hidden: !meta.scoring || !(has_cases || node.name.contains('/')),
            ..Group::default()
        };
    }
    Ok(Scheme {
        groups,
        total: match meta.scoring {
            true => Total::Root,
            false => Total::PassFail,
        },
        root: Some(0),
        ..Scheme::default()
    })
}

fn aggregator(meta: &Meta, data: &TestData, node: usize) -> Result<Aggregator, Fault> {
    // The oldest packages set some of these for every group in problem.yaml.
    let overall = meta.file.get("grading").unwrap_or_default();
    let setting =
        |key| (overall.get(key)).or_else(|| data.settings(node).find_map(|file| file.get(key)));
    let choice = |key, choices: &[(&str, bool)]| {
        setting(key).map_or(Ok(choices[0].1), |value| value.one_of(choices))
    };
    let number = |key, usual| setting(key).map_or(Ok(usual), |value| value.number());
    let range = setting("range").filter(|_| meta.scoring);
    let [lowest, highest] = range.as_ref().map_or(Ok([None; 2]), score_range)?;
    let on_reject = [
        ("break", true),
        ("continue", false),
        ("first_error", true),
        ("worst_error", false),
        ("grade", false),
    ];
    let custom = choice("grading", &[("default", false), ("custom", true)])?;
    let mut flags = setting("grader_flags").unwrap_or_default().words()?;
    // Only the top has samples. A group that inherits this would count only its last member.
    flags.retain(|flag| node == 0 || custom || flag != "ignore_sample");
    Ok(Aggregator {
        custom,
        flags,
        stop_at_failure: choice("on_reject", &on_reject)?,
        accept_score: number("accept_score", 1.0)?,
        reject_score: number("reject_score", 0.0)?,
        lowest,
        highest,
    })
}

/// The ends of a `range` that are finite.
fn score_range(value: &Yaml) -> Result<[Option<f64>; 2], Fault> {
    // In a list they are YAML's numbers, which may be spelt as `.inf` is.
    let words = if value.is_list() {
        value.texts()?
    } else {
        value.words()?
    };
    let ends: Vec<Result<f64, _>> = words.iter().map(|end| end.parse()).collect();
    match ends[..] {
        [Ok(low), Ok(high)] if low <= high => {
            Ok([low, high].map(|end| end.is_finite().then_some(end)))
        }
        _ => Err(value.must_be("the lowest and the highest score, like `0 100`")),
    }
}

/// What the default grader gives when each member earns its `best`.
fn full_score(grader: &Aggregator, mut best: Vec<Option<f64>>) -> Option<f64> {
    if grader.flags.iter().any(|flag| flag == "ignore_sample") {
        best = vec![best.pop()?];
    }
    let best: Vec<f64> = best.into_iter().collect::<Option<_>>()?;
    (!grader.custom).then(|| grader.combine(best.into_iter()))
}

/// The scheme of a scoring problem from 2025-09 on.
fn rule_scheme(data: &TestData, scores: &mut [CaseScore]) -> Result<Scheme, Fault> {
    let mut scheme = Scheme {
        total: Total::Root,
        ..Scheme::default()
    };
    let mut nodes = Vec::new();
    for top in data.subfolders(0) {
        nodes.push(top);
        let is_group = |inner: usize| data.nodes[inner].settings.is_some();
        if data.nodes[top].name == "secret" && data.subfolders(top).any(is_group) {
            if data.own_cases(top).next().is_some() || !data.subfolders(top).all(is_group) {
                let fault = Fault::at(&data.nodes[top].path, "it mixes groups with other cases");
                return Err(fault.help("put every case in a folder with a test_group.yaml"));
            }
            nodes.extend(data.subfolders(top));
        }
    }
    let group_of = |node: usize| nodes.iter().position(|&known| known == node);
    for (index, node) in data.nodes.iter().enumerate() {
        let settings = node.settings.clone().unwrap_or_default();
        let Some(at) = group_of(index) else {
            if let Some(value) = RULE_KEYS.iter().find_map(|key| settings.get(key)) {
                let cause = "scoring is supported only for secret/ and the groups directly in it";
                return Err(value.fault(cause).help(UNSUPPORTED));
            }
            scores[index] = scores[node.parent.unwrap_or(index)];
            continue;
        };
        let inner = data.subfolders(index).filter_map(group_of);
        let mut group = rule_group(&node.name, &settings, &scheme.groups)?;
        group.members = inner.map(Member::Group).collect();
        group.hidden = !group.members.is_empty();
        if group.members.is_empty() {
            group.members = CaseSet::from_iter(data.cases(index)).members();
        }
        if let Some(root) = scheme.root
            && scheme.groups[root].points.is_some()
            && group.points.is_none()
        {
            let fault = settings.fault("this group is unbounded, but secret/ is not");
            return Err(fault.help("give it a `max_score`"));
        }
        scheme.root = scheme.root.or((node.name == "secret").then_some(at));
        scores[index] = case_score(&group);
        scheme.groups.push(group);
    }
    Ok(scheme)
}

/// A group with no members yet; `earlier` are those that it may require.
fn rule_group(name: &str, settings: &Yaml, earlier: &[Group]) -> Result<Group, Fault> {
    // The drafts nested these keys, under shorter names.
    let nested = settings.section("scoring")?;
    let setting = |key, short| settings.get(key).or(nested.get(key)).or(nested.get(short));
    let mut group = Group {
        name: name.to_owned(),
        points: Some(0.0),
        ..Group::default()
    };
    if name == "sample" {
        return Ok(group);
    }
    group.points = match setting("max_score", "score") {
        None => (name == "secret").then_some(100.0),
        Some(value) if value.text()? == "unbounded" => None,
        Some(value) => match value.number() {
            Ok(points @ 0.0..) => Some(points),
            _ => return Err(value.must_be("a number of 0 or more, or `unbounded`")),
        },
    };
    let rules = [
        ("pass-fail", &Rule::All),
        ("sum", &Rule::Sum),
        ("min", &Rule::Min),
    ];
    group.rule = match setting("score_aggregation", "aggregation") {
        Some(value) => value.one_of(&rules)?.clone(),
        None if name == "secret" => Rule::Sum,
        None => Rule::All,
    };
    if group.rule == Rule::All && group.points.is_none() {
        let fault = settings.fault("a `pass-fail` group cannot be unbounded");
        return Err(fault.help("give it a `max_score`, or another `score_aggregation`"));
    }
    let required = setting("require_pass", "require-pass").unwrap_or_default();
    for value in required.items() {
        let wanted = value.text()?;
        let is_wanted = |group: &Group| {
            let short = group.name.strip_prefix("secret/");
            group.name != "secret" && (group.name == wanted || short == Some(&wanted))
        };
        match earlier.iter().position(is_wanted) {
            Some(index) => group.requires.push(index),
            // There are no samples to fail.
            None if wanted == "sample" => {}
            None => return Err(value.must_be("`sample` or a group that comes earlier")),
        }
    }
    Ok(group)
}

fn case_score(group: &Group) -> CaseScore {
    let (worth, from_checker) = match (&group.rule, group.points) {
        // A validator cannot tell a sample from a secret case; its score is not counted.
        _ if group.name == "sample" => (Some(0.0), CheckerScore::Optional),
        (Rule::All, _) => (None, CheckerScore::Forbidden),
        (_, None) => (None, CheckerScore::Required),
        (Rule::Sum, Some(points)) => {
            let count = group.cases().count().max(1);
            (Some(points / count as f64), CheckerScore::Optional)
        }
        (_, points) => (points, CheckerScore::Optional),
    };
    CaseScore {
        worth,
        from_checker,
    }
}
