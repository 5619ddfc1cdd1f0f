//! The HTML report, driven in headless Chromium: `chromium` on PATH, or `$CHROMIUM`.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Outcome, Project, SUM_SH};

const BROWSER_FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1300,900",
    "--dump-dom",
];

/// What the scripts of the tests can call, as a person would act and look.
const DRIVER: &str = r##"
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const panel = () => one("#detail").textContent;
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
function filter(id, value) {
  one(id).value = value;
  one(id).dispatchEvent(new Event("input", { bubbles: true }));
}
function hasRedMarks() {
  const canvas = one("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.some((red, at) => at % 4 === 0 && data[at + 3] > 128 && red > data[at + 1] + 80);
}
"##;

/// Opens `report.html` at `fragment`, runs `script` in it, and gives what that returns.
fn drive(project: &Project, fragment: &str, script: &str) -> Value {
    let page = format!(
        "{}<script>{{ {DRIVER} let found; try {{ found = (() => {{ {script} }})(); }} \
         catch (error) {{ found = error.stack; }} \
         document.documentElement.textContent = '@@' + JSON.stringify(found) + '@@'; }}</script>",
        project.read("report.html")
    );
    project.file("driven.html", page);
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(BROWSER_FLAGS);
    browser.env("XDG_CACHE_HOME", project.cache());
    browser.env("XDG_CONFIG_HOME", project.beside("config"));
    browser.arg(format!(
        "--user-data-dir={}",
        project.beside("profile").display()
    ));
    if rustix::process::geteuid().is_root() {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!(
        "file://{}{fragment}",
        project.path("driven.html").display()
    ));
    let output = browser
        .output()
        .expect("install chromium, or name it in $CHROMIUM");
    let dom = Outcome::from(output);
    let found = dom
        .stdout
        .split("@@")
        .nth(1)
        .unwrap_or_else(|| panic!("{dom:?}"));
    let found = found
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
    serde_json::from_str(&found).unwrap()
}

/// Three solutions on three cases: a right one, one that is right on the first, and a CE.
fn graded() -> Project {
    let project = Project::sums();
    project.case("tests/3", "<img src=x> 7\n", "0\n");
    project.file(
        "sum.sh",
        "read -r a b\ncase $a in 1) echo 3;; 20) echo 42;; *) echo 0;; esac\n",
    );
    project.file("three.sh", "echo 3\necho '</script><img src=x>' >&2\n");
    project.file("broken.c", "int main( {");
    let solutions = "-s sum.sh -s three.sh -s broken.c";
    project
        .run(&format!("run tests {solutions} --report html=report.html"))
        .exits(1);
    project
}

#[test]
fn a_click_on_a_failure_shows_its_input_and_diff_as_text() {
    let script = r##"
        const marks = all(".grid .run").map((label) => label.parentNode.textContent);
        all(".cell.bad")[1].click();
        const shown = ["<img src=x> 7", "1 - 0", "1 + 3", "</" + "script>", "--filter 3"];
        const missing = shown.filter((text) => !panel().includes(text));
        const address = location.hash;
        all(".grid .run")[2].click();
        const fetched = performance.getEntriesByType("resource").length;
        return [marks, missing, address, panel().includes("int main( {"), all("img").length, fetched];
    "##;
    let marks = ["ACsum.sh✓✓✓", "WAthree.sh✓WW", "CEbroken.cdoes not compile"];
    assert_eq!(
        drive(&graded(), "", script),
        json!([marks, [], "#run-1-case-2", true, 0, 0])
    );
}

#[test]
fn the_keyboard_reaches_everything() {
    let script = r##"
        const stops = all(".grid [tabindex='0']");
        stops[0].focus();
        const after = (key) => (press(key), [one("#detail h2").textContent, document.activeElement.localName].join(" in "));
        return [stops.length, ["Home", "ArrowUp", "End", "ArrowDown", "Enter", "Escape", "n", "n", "p"].map(after)];
    "##;
    let path = [
        "AC 1 in td",
        "AC 1 in td",
        "AC 3 in td",
        "WA 3 in td",
        "WA 3 in section",
        "WA 3 in td",
        "CE broken.c in th",
        "WA 2 in td",
        "CE broken.c in th",
    ];
    assert_eq!(drive(&graded(), "#run-1-case-0", script), json!([1, path]));
}

#[test]
fn filters_narrow_the_grid_and_the_plot_and_the_theme_switches() {
    let script = r##"
        const size = () => [all(".grid .run").length, all(".cell").length, one("canvas").ariaLabel.split(":")[0]];
        const [whole, marked] = [size(), hasRedMarks()];
        filter("#verdict", "red");
        const failures = size();
        filter("#case", "2");
        const named = size();
        filter("#solution", "nobody");
        const background = () => getComputedStyle(document.body).backgroundColor;
        const before = background();
        one("#theme").click();
        return [whole, failures, named, size(), marked && !hasRedMarks(), background() !== before];
    "##;
    let sizes = json!([
        [3, 6, "6 cases"],
        [2, 2, "2 cases"],
        [1, 1, "1 case"],
        [0, 0, "0 cases"],
        true,
        true
    ]);
    assert_eq!(drive(&graded(), "", script), sizes);
}

#[test]
fn ten_thousand_cases_are_paged_and_all_within_reach() {
    let case = |number: u32| {
        json!({"name": format!("c{number}"), "verdict": if number.is_multiple_of(4999) { "WA" } else { "AC" },
               "cpu_ms": number % 900, "wall_ms": 1000, "memory_kib": number,
               "time_limit_ms": 1000, "memory_limit_kib": 65536})
    };
    let run = json!({"problem": "big", "solution": "a.c", "verdict": "WA", "passed": false, "score": 0,
                     "max_score": 100, "cases": (1..=10_000).map(case).collect::<Vec<_>>()});
    let project = Project::new();
    project.file(
        "report.json",
        json!({"schema": 1, "passed": false, "runs": [run]}).to_string(),
    );
    project
        .run("merge report.json --report html=report.html")
        .exits(1);
    let script = r##"
        const current = () => one("[aria-selected]").ariaLabel.split(",")[0];
        const first = current();
        one("#next").click();
        const second = current();
        const seen = new Set();
        let most = 0;
        for (let page = 0; page < 100; page += 1) {
          for (const cell of all(".cell")) seen.add(cell.ariaLabel);
          most = Math.max(most, all("*").length);
          all(".pager button")[1].click();
        }
        return [first, second, seen.size, most < 2000];
    "##;
    assert_eq!(
        drive(&project, "", script),
        json!(["c4999: WA", "c9998: WA", 10_000, true])
    );
}

#[test]
fn a_classs_page_has_its_spread_its_hardest_cases_and_its_sources() {
    let project = Project::sums();
    project
        .file("class/a/sum.sh", SUM_SH)
        .file("class/d/notes.txt", "");
    project.file("class/b/mine.sh", "echo 3 # </script><img src=x>\n");
    project.file("class/<img src=c>/mine.sh", "echo 0\n");
    let line = "run tests --submissions class --report html=report.html";
    project.run(line).exits(1);
    let script = r##"
        const texts = (selector) => all(selector).map((it) => it.textContent);
        location.hash = all("#gradebook a").find((it) => it.textContent === "b").hash;
        dispatchEvent(new Event("hashchange"));
        return [one("h1 .badge").className, one("h1 .badge").textContent, one("#summary").textContent,
                texts("#spread b").join(""), texts("#hardest td"), texts("details[open] .source"), all("img").length];
    "##;
    let hardest = [
        "tests", "2", "2 of 3", "2 WA", "tests", "1", "1 of 3", "1 WA",
    ];
    let summary = "4 students; mean 37.5 and median 25 of 100 points; 1 with all of them";
    let source = ["echo 3 # </script><img src=x>"];
    assert_eq!(
        drive(&project, "", script),
        json!([
            "badge expected",
            "GRADED",
            summary,
            "20000100001",
            hardest,
            source,
            0
        ])
    );
    project.file("tests/3.out", "").run(line).exits(2);
    assert!(project.read("report.html").contains("<title>ERROR"));
}
