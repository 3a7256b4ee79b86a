//! What a build says about its pictures. Their bytes are tested in `src/picture`.

use crate::{DIALECTS, Folder};

/// One cell whose index 0 is transparent.
fn tile() -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 8, 8);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(vec![0, 0, 0, 255, 0, 0]);
    encoder.set_trns(vec![0]);
    encoder.write_header().unwrap().write_image_data(&[0, 1].repeat(32)).unwrap();
    file
}

#[test]
fn a_maps_files_are_inputs_and_it_is_counted_and_warned_of_once() {
    let folder = Folder::with_source(
        " .includeimage \"art/a.tmx\", tileset\n .includeimage \"art/a.tmx#Top\", tilemap\n .includepalette \"art/a.tmx\", tileset",
    );
    folder.write(
        "art/a.tmx",
        r#"<map version="1" orientation="orthogonal" width="2" height="1" tilewidth="8" tileheight="8">
        <tileset firstgid="1" source="sets/b.tsx"/>
        <layer name="Top" width="2" height="1"><data encoding="csv">0,1</data></layer></map>"#,
    );
    folder.write(
        "art/sets/b.tsx",
        r#"<tileset tilewidth="8" tileheight="8" tilecount="1"><image source="c.png" width="8" height="8"/></tileset>"#,
    );
    folder.write("art/sets/c.png", tile());
    for dialect in DIALECTS {
        let finished =
            folder.command(&format!("main.asm --raw=out.raw --stats --depfile=out.d {dialect}")).unwrap();
        let [printed, warned] =
            [finished.stdout, finished.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(printed.contains("a.tmx as tileset: 2 tiles, 1 colour in 1 palette group\n"), "{printed}");
        assert_eq!(warned.matches("`nextreg $4C, $00`").count(), 1, "{warned}");
        assert_eq!(
            folder.read("out.raw"),
            [&[1; 32][..], &[0; 32], &[1, 0, 0, 0], &[0, 0, 0xE0, 0]].concat()
        );
        let inputs = String::from_utf8(folder.read("out.d")).unwrap();
        assert!(["a.tmx", "b.tsx", "c.png"].iter().all(|name| inputs.contains(name)), "{inputs}");
    }
}
