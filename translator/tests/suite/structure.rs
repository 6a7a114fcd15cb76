//! The shape of the translator itself, and of the interface between it and the runtime.

use apl_language::{Niladic, Operator, Primitive};
use proc_macro2::{TokenStream, TokenTree};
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

/// Each path that is imported, or that starts with `crate` or `super`, wherever in `tokens` it stands.
fn paths_in_code(tokens: TokenStream, found: &mut Vec<Module>) {
    let trees = Vec::from_iter(tokens);
    for (at, tree) in trees.iter().enumerate() {
        let is_imported = at > 0 && trees[at - 1].to_string() == "use";
        match tree {
            TokenTree::Group(group) if !is_imported => paths_in_code(group.stream(), found),
            _ if is_imported || ["crate", "super"].contains(&&*tree.to_string()) => {
                let is_step = |step: &&[TokenTree]| step.len() == 3 && step[0].to_string() == ":";
                let steps = trees[at + 1..].chunks(3).take_while(is_step).count();
                let path = syn::parse2(trees[at..=at + 3 * steps].iter().cloned().collect());
                path.into_iter().filter(|_| steps > 0).for_each(|path| paths(&path, Vec::new(), found));
            }
            _ => {}
        }
    }
}

/// The modules of a crate, each with those that it imports from. A name that the root offers counts as its owner's.
fn imports(root: &Path) -> BTreeMap<Module, BTreeSet<Module>> {
    let module = |file: &Path| -> Module {
        let parts = file.strip_prefix(root).unwrap().with_extension("");
        let parts = parts.iter().map(|part| part.to_str().unwrap().to_owned());
        parts.filter(|part| !["mod", "lib", "main"].contains(&&**part)).collect()
    };
    let is_counted = |file: &PathBuf| !file.starts_with(root.join("cli")) && !file.ends_with("tests.rs");
    let files: BTreeMap<_, _> =
        sources(root).into_iter().filter(is_counted).map(|file| (module(&file), file)).collect();
    let named = |own: &Module| {
        let mut found = Vec::new();
        paths_in_code(code(&files[own]).parse().unwrap(), &mut found);
        let absolute = |path: Module| match &*path[0] {
            "crate" => path[1..].to_vec(),
            "super" => [&own[..own.len().saturating_sub(1)], &path[1..]].concat(),
            _ => [own, &path[..]].concat(),
        };
        Vec::from_iter(found.into_iter().map(absolute))
    };
    let offered = named(&Module::new());
    let owner = |path: Module| {
        let is_module = files.contains_key(&path[..path.len().min(1)]);
        let path = offered.iter().find(|offer| !is_module && offer.last() == path.first()).unwrap_or(&path);
        (1..=path.len()).rev().map(|end| path[..end].to_vec()).find(|start| files.contains_key(start))
    };
    let imported = |own: &Module| named(own).into_iter().filter_map(owner).filter(|other| other != own).collect();
    files.keys().map(|own| (own.clone(), imported(own))).collect()
}

/// The same for the top-level modules, each with all that is inside it.
fn top_level(imports: BTreeMap<Module, BTreeSet<Module>>) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut tops = BTreeMap::<_, BTreeSet<_>>::new();
    for (own, others) in imports.into_iter().filter(|entry| !entry.0.is_empty()) {
        let others = others.into_iter().filter(|other| other[0] != own[0]).map(|other| other[..1].to_vec());
        tops.entry(own[..1].to_vec()).or_default().extend(others);
    }
    tops
}

fn runtime() -> BTreeMap<Module, BTreeSet<Module>> {
    top_level(imports(&Path::new(ROOT).join("../apl-runtime/src")))
}

#[test]
fn no_modules_import_one_another_in_a_circle() {
    let translator = ["src", "src/cli", "front/src", "language/src"].map(|root| imports(&Path::new(ROOT).join(root)));
    for mut left in translator.into_iter().chain([runtime()]) {
        while let Some(leaf) = left.iter().find(|entry| entry.1.iter().all(|other| !left.contains_key(other))) {
            left.remove(&leaf.0.clone());
        }
        while let Some(top) = left.keys().find(|module| left.values().all(|imported| !imported.contains(*module))) {
            left.remove(&top.clone());
        }
        assert!(left.is_empty(), "{:?}", left.keys());
    }
}

#[test]
fn each_layer_of_the_runtime_imports_only_from_those_before_it() {
    let layers = ["base", "array", "prim", "op", "typed", "program", "system", "host", "eval", "generated"];
    let place = |module: &Module| layers.iter().position(|layer| *layer == module[0]).expect("each module is a layer");
    let runtime = runtime();
    assert_eq!(runtime.len(), layers.len());
    for (own, others) in &runtime {
        assert!(others.iter().all(|other| place(other) < place(own)), "{own:?} imports from {others:?}");
        assert_eq!(others.is_empty(), place(own) == 0, "{own:?}");
    }
}

#[test]
fn the_language_has_no_dependencies() {
    assert!(!fs::read_to_string(Path::new(ROOT).join("language/Cargo.toml")).unwrap().contains("dependencies"));
}

/// The names that the runtime's module `generated` lists, beside those that it takes from the tables.
fn offered() -> BTreeSet<String> {
    fn add(tree: &syn::UseTree, names: &mut BTreeSet<String>) {
        match tree {
            syn::UseTree::Path(step) => add(&step.tree, names),
            syn::UseTree::Name(syn::UseName { ident }) | syn::UseTree::Rename(syn::UseRename { rename: ident, .. }) => {
                names.insert(ident.to_string());
            }
            syn::UseTree::Group(group) => group.items.iter().for_each(|item| add(item, names)),
            syn::UseTree::Glob(_) => {}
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
    fn add(tokens: TokenStream, is_quoted: bool, text: &mut String) {
        let mut follows_quote = false;
        for tree in tokens {
            match &tree {
                TokenTree::Group(group) => {
                    text.push('(');
                    add(group.stream(), is_quoted || follows_quote, text);
                    text.push(')');
                }
                TokenTree::Ident(word) if is_quoted => *text += &format!("{word} "),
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
    words.map(|pair| pair.0).filter(|word| is_word(word)).map(String::from).collect()
}

#[test]
fn the_emitter_names_only_what_the_runtime_offers() {
    let mut offered = offered();
    offered.extend(Niladic::ALL.iter().map(|niladic| niladic.name().into()));
    for primitive in Primitive::ALL {
        offered
            .extend([1, 2].into_iter().filter_map(|arity| primitive.meaning(arity)).map(|meaning| meaning.name.into()));
        offered.insert(format!("{primitive:?}"));
    }
    offered.extend(Operator::ALL.iter().map(|operator| format!("{operator:?}")));
    assert_eq!(&quoted_after("rt ::") - &offered, BTreeSet::new());
}
