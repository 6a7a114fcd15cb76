//! The shape of the translator itself, and of the interface between it and the runtime.

use apl_front::language::{Method, Niladic, Operator, Primitive};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// A file without its tests.
fn code(path: &Path) -> String {
    fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod tests").next().unwrap().into()
}

type Module = Vec<String>;

fn paths(tree: &syn::UseTree, mut path: Module, found: &mut Vec<Module>) {
    match tree {
        syn::UseTree::Path(step) => {
            path.push(step.ident.to_string());
            paths(&step.tree, path, found)
        }
        syn::UseTree::Name(syn::UseName { ident }) | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
            found.push([path, vec![ident.to_string()]].concat())
        }
        syn::UseTree::Group(group) => group.items.iter().for_each(|item| paths(item, path.clone(), found)),
        syn::UseTree::Glob(_) => found.push(path),
    }
}

/// The modules of a crate, each with those that it imports from.
fn imports(root: &Path) -> BTreeMap<Module, BTreeSet<Module>> {
    let module = |file: &Path| -> Module {
        let parts = file.strip_prefix(root).unwrap().with_extension("");
        let parts = parts.iter().map(|part| part.to_str().unwrap().to_owned());
        parts.filter(|part| !["mod", "lib", "main"].contains(&&**part)).collect()
    };
    let files: BTreeMap<_, _> = sources(root)
        .into_iter()
        .filter(|file| !file.starts_with(root.join("cli")))
        .map(|file| (module(&file), file))
        .collect();
    let imported = |(own, file): (&Module, &PathBuf)| {
        let mut found = Vec::new();
        for item in syn::parse_file(&code(file)).unwrap().items {
            if let syn::Item::Use(item) = item {
                paths(&item.tree, Vec::new(), &mut found);
            }
        }
        let absolute = found.into_iter().map(|path| match &*path[0] {
            "crate" => path[1..].to_vec(),
            "super" => [&own[..own.len() - 1], &path[1..]].concat(),
            _ => [own, &path[..]].concat(),
        });
        let owner = |path: Module| {
            (0..=path.len()).rev().map(|end| path[..end].to_vec()).find(|start| files.contains_key(start))
        };
        (own.clone(), absolute.filter_map(owner).filter(|other| other != own).collect())
    };
    files.iter().map(imported).collect()
}

#[test]
fn no_modules_import_one_another_in_a_circle() {
    for root in ["src", "src/cli", "front/src"] {
        let mut left = imports(&Path::new(ROOT).join(root));
        while let Some(leaf) = left.iter().find(|entry| entry.1.iter().all(|other| !left.contains_key(other))) {
            left.remove(&leaf.0.clone());
        }
        while let Some(top) = left.keys().find(|module| left.values().all(|imported| !imported.contains(*module))) {
            left.remove(&top.clone());
        }
        assert!(left.is_empty(), "{root}: {:?}", left.keys());
    }
}

#[test]
fn the_front_end_has_no_dependencies() {
    assert!(!fs::read_to_string(Path::new(ROOT).join("front/Cargo.toml")).unwrap().contains("dependencies"));
}

/// The names in the runtime's module `generated`.
fn offered() -> BTreeSet<String> {
    fn add(tree: &syn::UseTree, names: &mut BTreeSet<String>) {
        match tree {
            syn::UseTree::Path(step) => add(&step.tree, names),
            syn::UseTree::Name(syn::UseName { ident }) | syn::UseTree::Rename(syn::UseRename { rename: ident, .. }) => {
                names.insert(ident.to_string());
            }
            syn::UseTree::Group(group) => group.items.iter().for_each(|item| add(item, names)),
            syn::UseTree::Glob(_) => panic!("each name must be listed"),
        }
    }
    let mut names = BTreeSet::new();
    for item in syn::parse_file(&code(&Path::new(ROOT).join("../apl-runtime/src/generated/mod.rs"))).unwrap().items {
        if let syn::Item::Use(item) = item {
            add(&item.tree, &mut names);
        }
    }
    names
}

/// Each word in the emitter's quoted code that follows `mark`.
fn quoted_after(mark: &str) -> BTreeSet<String> {
    fn add(tokens: proc_macro2::TokenStream, is_quoted: bool, text: &mut String) {
        let mut follows_quote = false;
        for tree in tokens {
            match &tree {
                proc_macro2::TokenTree::Group(group) => {
                    text.push('(');
                    add(group.stream(), is_quoted || follows_quote, text);
                    text.push(')');
                }
                proc_macro2::TokenTree::Ident(word) if is_quoted => *text += &format!("{word} "),
                other if is_quoted => *text += &other.to_string(),
                _ => {}
            }
            follows_quote = tree.to_string() == "quote" || (follows_quote && tree.to_string() == "!");
        }
    }
    let mut text = String::new();
    sources(&Path::new(ROOT).join("src/emit"))
        .iter()
        .for_each(|file| add(code(file).parse().unwrap(), false, &mut text));
    let words = text.split(mark).skip(1).filter_map(|rest| rest.split_once(' '));
    let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    words
        .filter(|(word, rest)| is_word(word) && (mark != "." || rest.starts_with(['(', ':'])))
        .map(|pair| pair.0.into())
        .collect()
}

#[test]
fn the_tables_and_the_emitter_name_only_what_the_runtime_offers() {
    // These three operators are written as functions.
    let operators = Operator::ALL
        .iter()
        .filter(|operator| !matches!(operator, Operator::EachNumber | Operator::OuterNumbers | Operator::Folding));
    let mut named = quoted_after("rt ::");
    named.extend(Niladic::ALL.iter().map(|niladic| niladic.name().into()));
    for primitive in Primitive::ALL {
        named
            .extend([1, 2].into_iter().filter_map(|arity| primitive.meaning(arity)).map(|meaning| meaning.name.into()));
        named.insert(format!("{primitive:?}"));
    }
    for operator in operators {
        named.extend(operator.properties().applied.into_iter().flatten().map(String::from));
        named.insert(format!("{operator:?}"));
    }
    assert_eq!(&named - &offered(), BTreeSet::new());
}

/// A name in a released snapshot is a promise: add to this list, and never take from it.
#[test]
fn all_that_new_modules_may_call() {
    let mut methods = quoted_after(".");
    methods.extend(Method::ALL.iter().map(|method| method.name().into()).chain(["at", "through"].map(String::from)));
    let associated = ["Array", "Context", "Error", "Items", "Once", "Site", "Variable"]
        .into_iter()
        .flat_map(|owner| quoted_after(&format!("{owner} ::")).into_iter().map(move |name| format!("{owner}::{name}")));
    let lines = offered().into_iter().chain(associated).chain(methods.into_iter().map(|name| format!(".{name}")));
    let macros = ["csv", "json", "regex", "system"].map(|feature| format!("require_{feature}!"));
    insta::assert_snapshot!(lines.chain(macros).collect::<Vec<_>>().join("\n"));
}
