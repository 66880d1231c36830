//! Every relative link in the documentation leads to a file, and to a heading if it names one.

use std::path::Path;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

struct Page {
    links: Vec<String>,
    anchors: Vec<String>,
}

impl Page {
    fn read(path: &Path) -> Page {
        let source = std::fs::read_to_string(path).unwrap();
        let (mut page, mut text) = (Page { links: Vec::new(), anchors: Vec::new() }, String::new());
        for event in Parser::new_ext(&source, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) if !dest_url.contains("://") => {
                    page.links.push(dest_url.into_string());
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor_of(&text)),
                _ => {}
            }
        }
        page
    }
}

/// The anchor that GitHub gives a heading.
fn anchor_of(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

#[test]
fn links_work_and_lead_from_the_readme_to_every_page() {
    let readme = Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md").canonicalize().unwrap();
    let (mut reached, mut unread) = (vec![readme.clone()], vec![readme.clone()]);
    while let Some(path) = unread.pop() {
        for link in Page::read(&path).links {
            let (file, anchor) = link.split_once('#').map_or((link.as_str(), None), |(file, name)| (file, Some(name)));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let target = target.canonicalize().unwrap_or_else(|error| panic!("{}: {link}: {error}", path.display()));
            if let Some(anchor) = anchor {
                let has_heading = Page::read(&target).anchors.iter().any(|name| name == anchor);
                assert!(has_heading, "{}: {link}: there is no such heading", path.display());
            }
            if is_page(&target) && !reached.contains(&target) {
                reached.push(target.clone());
                unread.push(target);
            }
        }
    }
    for path in readme.with_file_name("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        assert!(!is_page(&path) || reached.contains(&path), "nothing links to {}", path.display());
    }
}
