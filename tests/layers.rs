//! Dependencies in `src` go one way. Outside test and fuzzing code:
//!
//! - a layer names only the layers above it in the table of docs/architecture.md;
//! - files import each other in no cycle, where a name belongs to the file that defines it;
//! - an inherent `impl` is in its type's file, so a method call hides no import;
//! - our traits are implemented in no later layer than their own, and other crates' traits in
//!   no later layer than the types that the `impl` names;
//! - a callback that a later layer can reach is listed in [`CALLBACKS`].

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::buffer::{Cursor, TokenBuffer};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, UseTree, Visibility};

/// The items through which a later layer may pass code to an earlier one, and why each may.
const CALLBACKS: &[(&str, &str)] = &[
    (
        "exec::capture::run",
        "general: streams stdout to any reader",
    ),
    ("problem::order::sort_by", "general: sorts in any order"),
    ("problem::order::sort_by_key", "general: likewise"),
    ("files::atomic::write", "general: writes any content"),
    ("files::atomic::write_with_folders", "general: likewise"),
    ("files::cache::Cache::entry", "general: fills any entry"),
    ("files::cache::Cache::entry_with_reads", "general: likewise"),
    ("context::pool::Pool::map", "general: runs any work"),
    ("context::pool::Pool::stage", "general: likewise"),
    ("exec::sandbox::Sandbox::new", "general: overlaps any work"),
    ("context::event::Listener", "is told, and returns nothing"),
    ("report::output::print", "general: prints any text"),
];

/// Those of the crate in `fast`: each compiles any loop for a set of instructions.
const FAST_CALLBACKS: &[&str] = &[
    "simd::Simd::run",
    "simd::x86::Avx2::run",
    "simd::x86::Avx512::run",
];

type Sources = BTreeMap<String, String>;

/// A path as it is written. A module's own name ends in `::`, as in `crate::exec::`.
#[derive(Clone, Default)]
struct Name {
    file: String,
    module: String,
    path: Vec<String>,
}

/// What the rules need to know of a crate.
#[derive(Default)]
struct Index {
    sources: Sources,
    layers: Vec<String>,
    /// The file and the module being read.
    here: Name,
    /// The files that define each item and module: several, if a `cfg` chooses between them.
    definitions: BTreeMap<String, Vec<String>>,
    /// What each `use` binds, by the full name that it gives; a glob's ends in `*`.
    bindings: BTreeMap<String, Vec<Name>>,
    mentions: Vec<Name>,
    re_exports: Vec<Name>,
    /// The names in each `impl` block's header, its type's first, and its trait.
    impls: Vec<(Vec<Name>, Option<Name>)>,
    /// Whoever can reach the first can reach the second.
    exposed: Vec<(Name, Name)>,
    /// The items whose interface has a callback, with the name of the member that has it.
    callbacks: Vec<(Name, String)>,
}

/// The paths in a signature or a type, and whether it has a callback.
#[derive(Default)]
struct Interface(Vec<syn::Path>, bool);

impl Visit<'_> for Interface {
    fn visit_path(&mut self, path: &syn::Path) {
        let is_call = |part: &syn::PathSegment| {
            matches!(part.arguments, syn::PathArguments::Parenthesized(_))
        };
        self.1 |= path.segments.iter().any(is_call);
        self.0.push(path.clone());
        visit::visit_path(self, path);
    }

    fn visit_type(&mut self, ty: &syn::Type) {
        self.1 |= matches!(ty, syn::Type::FnPtr(_));
        visit::visit_type(self, ty);
    }

    fn visit_expr(&mut self, _: &syn::Expr) {}
    fn visit_block(&mut self, _: &syn::Block) {}
    fn visit_attribute(&mut self, _: &Attribute) {}
}

/// The arguments of each attribute called `name`.
fn arguments(attrs: &[Attribute], name: &str) -> impl Iterator<Item = String> {
    let named = attrs.iter().filter(move |attr| attr.path().is_ident(name));
    named.filter_map(|attr| Some(attr.meta.require_list().ok()?.tokens.to_string()))
}

fn is_test(attrs: &[Attribute]) -> bool {
    let conditions = ["test", "fuzzing", "any(test,fuzzing)"];
    arguments(attrs, "cfg").any(|cfg| conditions.contains(&&*cfg.replace(' ', "")))
}

fn layer(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap()
}

impl Index {
    fn name<T: ToString>(&self, path: impl IntoIterator<Item = T>) -> Name {
        let mut name = self.here.clone();
        name.path.extend(path.into_iter().map(|it| it.to_string()));
        name
    }

    fn path(&self, path: &syn::Path) -> Name {
        let outside = path.leading_colon.map(|_| String::new());
        let segments = path.segments.iter().map(|part| part.ident.to_string());
        self.name(outside.into_iter().chain(segments))
    }

    fn rank(&self, file: &str) -> usize {
        self.layers
            .iter()
            .take_while(|it| *it != layer(file))
            .count()
    }

    /// Whether this visibility extends past the layer being read.
    fn is_wide(&self, vis: &Visibility) -> bool {
        let Visibility::Restricted(within) = vis else {
            return matches!(vis, Visibility::Public(_));
        };
        let path = self.path(&within.path).path;
        self.resolve_in(&self.here.module, &path, &[]) == ["crate::"]
    }

    fn define(&mut self, name: String) {
        let files = self.definitions.entry(name).or_default();
        files.push(self.here.file.clone());
    }

    fn expose(&mut self, owner: &Name, member: String, read: impl FnOnce(&mut Interface)) {
        let mut interface = Interface::default();
        read(&mut interface);
        for path in interface.0 {
            self.exposed.push((owner.clone(), self.path(&path)));
        }
        if interface.1 {
            self.callbacks.push((owner.clone(), member));
        }
    }

    fn read_file(&mut self, file: &str) {
        let Some(text) = self.sources.get(file) else {
            return;
        };
        let syntax = syn::parse_file(text).unwrap_or_else(|error| panic!("{file}: {error}"));
        let outer = std::mem::replace(&mut self.here.file, file.to_owned());
        self.define(self.here.module.clone());
        self.visit_file(&syntax);
        self.here.file = outer;
    }

    fn read_module(&mut self, item: &syn::ItemMod) {
        let outer = self.here.clone();
        self.here.module += &format!("{}::", item.ident);
        if let Some((_, items)) = &item.content {
            self.define(self.here.module.clone());
            items.iter().for_each(|item| self.visit_item(item));
        } else {
            let stem = outer.file.trim_end_matches(".rs");
            let folder = stem.rsplit_once('/').map_or("", |(folder, _)| folder);
            let is_root = stem == "lib" || stem.ends_with("/mod");
            let inner = Path::new(if is_root { folder } else { stem }).join(item.ident.to_string());
            let chosen = arguments(&item.attrs, "cfg_attr")
                .filter_map(|text| Some(Path::new(folder).join(text.rsplit('"').nth(1)?)));
            for file in chosen.chain([inner.with_extension("rs"), inner.join("mod.rs")]) {
                self.read_file(file.to_str().unwrap());
            }
        }
        self.here = outer;
    }

    fn read_use(&mut self, tree: &UseTree, base: &[String], vis: &Visibility) {
        let with = |last: &syn::Ident| [base, &[last.to_string()]].concat();
        let (path, bound) = match tree {
            UseTree::Path(it) => return self.read_use(&it.tree, &with(&it.ident), vis),
            UseTree::Group(it) => {
                return it.items.iter().for_each(|it| self.read_use(it, base, vis));
            }
            UseTree::Name(it) if it.ident == "self" => (base.into(), base[base.len() - 1].clone()),
            UseTree::Name(it) => (with(&it.ident), it.ident.to_string()),
            UseTree::Rename(it) => (with(&it.ident), it.rename.to_string()),
            UseTree::Glob(_) => (base.into(), "*".to_owned()),
        };
        let name = self.name(path);
        if self.is_wide(vis) {
            self.exposed.push((self.name(["self"]), name.clone()));
        }
        match vis {
            Visibility::Inherited => self.mentions.push(name.clone()),
            _ => self.re_exports.push(name.clone()),
        }
        let bound = format!("{}{bound}", self.here.module);
        self.bindings.entry(bound).or_default().push(name);
    }

    fn read_impl(&mut self, item: &syn::ItemImpl) {
        let (mut header, of_trait) = (Interface::default(), item.trait_.as_ref());
        header.visit_type(&item.self_ty);
        of_trait.inspect(|it| header.visit_path(&it.0));
        let names: Vec<_> = header.0.iter().map(|path| self.path(path)).collect();
        let owner = names[0].clone();
        self.impls
            .push((names, of_trait.map(|it| self.path(&it.0))));
        self.expose(&owner, String::new(), |it| {
            it.visit_generics(&item.generics)
        });
        for member in &item.items {
            let (attrs, vis, ident) = match member {
                ImplItem::Fn(it) => (&it.attrs, &it.vis, &it.sig.ident),
                ImplItem::Const(it) => (&it.attrs, &it.vis, &it.ident),
                _ => continue,
            };
            if self.is_wide(vis) && !is_test(attrs) {
                self.expose(&owner, format!("::{ident}"), |it| {
                    it.visit_impl_item(member)
                });
            }
        }
    }

    /// Finds the paths among the tokens of a macro call or an attribute.
    fn read_tokens(&mut self, mut cursor: Cursor) {
        let mut text = String::new();
        while let Some((token, next)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.read_tokens(inside);
            }
            // Each token is one word, also a string: serde's attributes give paths as strings.
            text += &format!(" {}", token.to_string().replace([' ', '\n'], "?"));
            cursor = next;
        }
        let text = text
            .replace(" : : ", "::")
            .replace(" . .", " ")
            .replace(". ", ".");
        for word in text.split(' ') {
            let path = word
                .split_once("::")
                .map_or(word, |_| word.trim_matches('"'));
            self.mentions.push(self.name(path.split("::")));
        }
    }

    /// The full names of what `path` means in `module`. `open` are the bindings being followed.
    fn resolve_in(&self, module: &str, path: &[String], open: &[&str]) -> Vec<String> {
        let Some((first, rest)) = path.split_first().filter(|_| module.ends_with("::")) else {
            return vec![module.to_owned()];
        };
        let follow = |key: &str, then: &[String]| -> Vec<String> {
            let names = self.bindings.get(key).filter(|_| !open.contains(&key));
            let open = [open, &[key]].concat();
            let paths = names
                .into_iter()
                .flatten()
                .map(|it| [&it.path, then].concat());
            paths
                .flat_map(|path| self.resolve_in(module, &path, &open))
                .collect()
        };
        let item = format!("{module}{first}");
        let child = match first.as_str() {
            "crate" => "crate::".to_owned(),
            "self" => module.to_owned(),
            "super" => module[..module.len() - 2]
                .trim_end_matches(|c| c != ':')
                .to_owned(),
            _ => format!("{item}::"),
        };
        let mut found = Vec::new();
        if self.definitions.contains_key(&child) {
            found = self.resolve_in(&child, rest, open);
        }
        if found.is_empty() || rest.is_empty() {
            found.extend(follow(&item, rest));
            found.extend(self.definitions.contains_key(&item).then_some(item));
        }
        if found.is_empty() {
            found = follow(&format!("{module}*"), path);
        }
        found
    }

    fn resolve(&self, name: &Name) -> Vec<String> {
        self.resolve_in(&name.module, &name.path, &[])
    }

    /// What `name` means, each with a file that defines it.
    fn origins(&self, name: &Name) -> Vec<(String, &str)> {
        let files = |item: String| {
            self.definitions[&item]
                .iter()
                .map(move |it| (item.clone(), &**it))
        };
        self.resolve(name).into_iter().flat_map(files).collect()
    }

    /// Each callback that can be reached from the crate's root, however indirectly.
    fn reachable_callbacks(&self) -> BTreeSet<String> {
        let resolve = |(owner, name): &(Name, Name)| (self.resolve(owner), self.resolve(name));
        let exposed: Vec<_> = self.exposed.iter().map(resolve).collect();
        let (mut reached, mut queue) = (BTreeSet::new(), vec!["crate::".to_owned()]);
        while let Some(item) = queue.pop() {
            if reached.insert(item.clone()) {
                let shown = exposed.iter().filter(|it| it.0.contains(&item));
                queue.extend(shown.flat_map(|it| it.1.clone()));
            }
        }
        let mut found = BTreeSet::new();
        for (owner, member) in &self.callbacks {
            let mut owners = self.resolve(owner);
            owners.retain(|it| reached.contains(it) && !it.ends_with("::"));
            found.extend(
                owners
                    .iter()
                    .map(|it| it.replacen("crate::", "", 1) + member),
            );
        }
        found
    }
}

impl Visit<'_> for Index {
    fn visit_item(&mut self, item: &Item) {
        let (attrs, named) = match item {
            Item::Const(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Enum(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Fn(it) => (&it.attrs, Some((&it.vis, &it.sig.ident))),
            Item::Mod(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Static(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Struct(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Trait(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Type(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Union(it) => (&it.attrs, Some((&it.vis, &it.ident))),
            Item::Macro(it) => (
                &it.attrs,
                Some(&Visibility::Inherited).zip(it.ident.as_ref()),
            ),
            Item::Impl(it) => (&it.attrs, None),
            Item::Use(it) => (&it.attrs, None),
            _ => return,
        };
        if is_test(attrs) {
            return;
        }
        let owner = self.name(named.map(|it| it.1));
        if named.is_some_and(|it| self.is_wide(it.0) || self.here.module == "crate::") {
            self.exposed.push((self.name(["self"]), owner.clone()));
        }
        match item {
            Item::Mod(it) => return self.read_module(it),
            Item::Use(it) if it.leading_colon.is_some() => return,
            Item::Use(it) => return self.read_use(&it.tree, &[], &it.vis),
            Item::Impl(it) => self.read_impl(it),
            Item::Struct(it) => {
                self.expose(&owner, String::new(), |to| to.visit_generics(&it.generics));
                for field in &it.fields {
                    let member = field.ident.iter().map(|it| format!("::{it}")).collect();
                    if self.is_wide(&field.vis) {
                        self.expose(&owner, member, |to| to.visit_type(&field.ty));
                    }
                }
            }
            _ => self.expose(&owner, String::new(), |to| to.visit_item(item)),
        }
        if let Some((_, ident)) = named {
            self.define(format!("{}{ident}", self.here.module));
        }
        visit::visit_item(self, item);
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        if !is_test(&item.attrs) {
            visit::visit_impl_item_fn(self, item);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.push(self.path(path));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.read_tokens(TokenBuffer::new2(call.tokens.clone()).begin());
    }

    fn visit_meta_list(&mut self, list: &syn::MetaList) {
        self.read_tokens(TokenBuffer::new2(list.tokens.clone()).begin());
    }

    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn uses_of_later_layers(index: &Index, found: &mut BTreeSet<String>) {
    for mut name in index.mentions.iter().chain(&index.re_exports).cloned() {
        // Each prefix counts, or a later layer's re-export could be used.
        while !name.path.is_empty() {
            for (item, file) in index.origins(&name) {
                if item != "crate::" && index.rank(file) > index.rank(&name.file) {
                    found.insert(format!("layer: {} uses {}", name.file, layer(file)));
                }
            }
            name.path.pop();
        }
    }
}

/// Finds the shortest cycles through each file, with one name that each step imports.
fn cycles(index: &Index, found: &mut BTreeSet<String>) {
    let mut imports = BTreeMap::<&str, BTreeMap<&str, String>>::new();
    for name in &index.mentions {
        for (item, file) in index.origins(name) {
            if !item.ends_with("::") && file != name.file {
                let item = item.rsplit(':').next().unwrap().to_owned();
                imports.entry(file).or_default();
                imports.entry(&name.file).or_default().insert(file, item);
            }
        }
    }
    let step = |pair: &[&str]| format!(" -({})-> {}", imports[pair[0]][pair[1]], pair[1]);
    for &start in imports.keys() {
        let (mut routes, mut seen) = (vec![vec![start]], BTreeSet::new());
        while !routes.is_empty() && !seen.contains(start) {
            for mut route in std::mem::take(&mut routes) {
                let targets = &imports[route[route.len() - 1]];
                let fresh = targets.keys().filter(|&&next| seen.insert(next));
                routes.extend(fresh.map(|next| [&route[..], &[next]].concat()));
                if targets.contains_key(start) {
                    let first = (0..route.len()).min_by_key(|&at| route[at]).unwrap();
                    route.rotate_left(first);
                    route.push(route[0]);
                    let steps: String = route.windows(2).map(step).collect();
                    found.insert(format!("cycle: {}{steps}", route[0]));
                }
            }
        }
    }
}

fn misplaced_impls(index: &Index, found: &mut BTreeSet<String>) {
    for (header, of_trait) in &index.impls {
        let here = &header[0].file;
        let mut origins = index.origins(of_trait.as_ref().unwrap_or(&header[0]));
        if origins.is_empty() {
            origins.extend(header.iter().flat_map(|name| index.origins(name)));
        }
        let is_placed = origins.iter().any(|(_, file)| match of_trait {
            Some(_) => index.rank(here) <= index.rank(file),
            None => here == file,
        });
        if let Some((item, _)) = origins.first().filter(|_| !is_placed) {
            found.insert(format!("impl: {here} implements {item}"));
        }
    }
}

/// Every breach of the rules. `sources` has each file's text by its path under `src`.
fn violations(sources: Sources, layers: &[&str], allowed: &[&str]) -> Vec<String> {
    let mut index = Index::default();
    let layers = layers.iter().chain(&["lib"]).map(|it| it.to_string());
    (index.sources, index.layers) = (sources, layers.collect());
    index.here.module = "crate::".to_owned();
    index.read_file("lib.rs");

    let mut found = BTreeSet::new();
    uses_of_later_layers(&index, &mut found);
    cycles(&index, &mut found);
    misplaced_impls(&index, &mut found);
    let files = index.definitions.values().flatten();
    let present: BTreeSet<_> = files.map(|file| layer(file).to_owned()).collect();
    let listed = index.layers.iter().cloned().collect();
    let callbacks = index.reachable_callbacks();
    let allowed = allowed.iter().map(|it| it.to_string()).collect();
    for (names, complaint) in [
        (present.difference(&listed), "not in the table of layers"),
        (listed.difference(&present), "no such layer"),
        (callbacks.difference(&allowed), "not in CALLBACKS"),
        (allowed.difference(&callbacks), "stale in CALLBACKS"),
    ] {
        found.extend(names.map(|name| format!("{complaint}: {name}")));
    }
    found.into_iter().collect()
}

/// Checks the crate in `folder` against the table whose first heading names that folder.
fn check_crate(folder: &str, allowed: &[&str]) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let heading = format!("| In {folder}/ |");
    let table = page.split("\n\n").find(|it| it.starts_with(&heading));
    let names = table.unwrap().lines().filter_map(|it| it.split('`').nth(1));
    let layers: Vec<_> = names.map(layer).collect();
    let src = root.join(folder);
    let sources = walkdir::WalkDir::new(&src).into_iter().filter_map(|item| {
        let path = item.unwrap().into_path();
        let name = path.strip_prefix(&src).ok()?.to_str()?.to_owned();
        Some((name, std::fs::read_to_string(&path).ok()?))
    });
    violations(sources.collect(), &layers, allowed)
}

#[test]
fn dependencies_go_one_way() {
    let allowed: Vec<_> = CALLBACKS.iter().map(|(item, _reason)| *item).collect();
    let found = [
        check_crate("src", &allowed),
        check_crate("fast/src", FAST_CALLBACKS),
    ]
    .concat();
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

/// Checks a crate with the layers `low` and `high`, and these files added to or replacing its own.
#[track_caller]
fn assert_finds(files: &[(&str, &str)], expected: &[&str]) {
    let base = [
        ("lib.rs", "mod high; mod low; pub use high::High;"),
        ("low/mod.rs", "mod a; mod b; mod c; pub use a::*;"),
        ("high.rs", "pub struct High; pub use crate::low::Low;"),
    ];
    let files = base.iter().chain(files);
    let sources = files.map(|(name, text)| (name.to_string(), text.to_string()));
    let found = violations(sources.collect(), &["low", "high"], &[]);
    assert_eq!(found, expected);
}

#[test]
fn a_later_layer_is_seen_in_every_form_of_path() {
    for text in [
        "use crate::high::High;",
        "use crate::{high::{self as other}};",
        "pub use super::super::high::*;",
        "fn f(_: Vec<crate::High>) {}",
        "use crate as root; type T = root::High;",
        "fn f() { vec![(1, ..crate::high::High)]; }",
        "fn f() { g!(x: crate::High); }",
        r#"#[serde(with = "crate::high")] struct T;"#,
        "pub struct Low; type T = crate::high::Low;",
        "#[cfg(not(test))] mod inner { use crate::High; }",
    ] {
        assert_finds(&[("low/a.rs", text)], &["layer: low/a.rs uses high"]);
    }
    let exempt = r#"#[cfg(test)] use crate::High; fn f() { g!("see crate::high"); }"#;
    assert_finds(&[("low/a.rs", exempt)], &[]);
}

#[test]
fn cycles_are_seen_through_re_exports() {
    let a = ("low/a.rs", "pub struct A(super::b::B);");
    let pair = "cycle: low/a.rs -(B)-> low/b.rs -(A)-> low/a.rs";
    assert_finds(&[a, ("low/b.rs", "pub struct B(super::A);")], &[pair]);
    assert_finds(&[a, ("low/b.rs", "pub struct B; pub use super::A;")], &[]);

    let b = ("low/b.rs", "pub struct B(super::c::C);");
    let ring = "cycle: low/a.rs -(B)-> low/b.rs -(C)-> low/c.rs -(A)-> low/a.rs";
    assert_finds(&[a, b, ("low/c.rs", "pub struct C(super::A);")], &[ring]);

    let parent = r#"#[cfg_attr(unix, path = "a.rs")] mod os; pub use os::f; struct P([u8; f()]);"#;
    let files = [
        ("low/mod.rs", parent),
        ("low/a.rs", "pub fn f(_: super::P) {}"),
    ];
    assert_finds(
        &files,
        &["cycle: low/a.rs -(P)-> low/mod.rs -(f)-> low/a.rs"],
    );
}

#[test]
fn an_impl_stays_with_what_it_implements() {
    let a = ("low/a.rs", "pub struct A; pub trait T {} impl A {}");
    for (file, text, item) in [
        ("low/b.rs", "impl super::A {}", "A"),
        ("high.rs", "use crate::low::A as B; impl B {}", "A"),
        ("high.rs", "struct H; impl crate::low::T for H {}", "T"),
        ("high.rs", "impl Drop for crate::low::A {}", "A"),
    ] {
        let expected = format!("impl: {file} implements crate::low::a::{item}");
        assert_finds(&[a, (file, text)], &[&expected]);
    }
    let high = ("high.rs", "struct H; impl From<H> for crate::low::A {}");
    assert_finds(&[a, high, ("low/b.rs", "impl super::T for u8 {}")], &[]);
}

#[test]
fn a_callback_is_seen_wherever_a_later_layer_can_reach_it() {
    let b = ("low/b.rs", "pub struct B { pub field: fn() }");
    for (text, item) in [
        ("pub fn f(_: &dyn Fn()) {}", "a::f"),
        ("pub(crate) fn f<F>(_: F) where F: FnMut() {}", "a::f"),
        (
            "pub struct A; impl A { pub fn f(_: impl FnOnce()) {} }",
            "a::A::f",
        ),
        ("pub enum A { Variant(fn()) }", "a::A"),
        ("type Hidden = fn(); pub fn f(_: Hidden) {}", "a::Hidden"),
        ("pub fn f() -> super::b::B {}", "b::B::field"),
    ] {
        let expected = format!("not in CALLBACKS: low::{item}");
        assert_finds(&[("low/a.rs", text), b], &[&expected]);
    }
    let within = "pub(super) fn f(_: fn()) {} pub struct A(fn()); pub fn g() { let _: fn(); }";
    assert_finds(&[("low/a.rs", within), b], &[]);
}

#[test]
fn both_lists_must_match_the_code() {
    let files = [("lib.rs", "mod new;"), ("new.rs", "pub fn f(_: fn()) {}")];
    let sources = files.map(|(name, text)| (name.to_owned(), text.to_owned()));
    let expected = [
        "no such layer: old",
        "not in the table of layers: new",
        "stale in CALLBACKS: old::f",
    ];
    let found = violations(sources.into(), &["old"], &["new::f", "old::f"]);
    assert_eq!(found, expected);
}
