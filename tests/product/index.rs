//! The index of installed packages.

use crate::project::Project;

#[test]
#[ignore = "needs GHC, vector and unordered-containers"]
fn an_index_of_real_packages_sharpens_the_answers() {
    let source = "import qualified Data.Vector as V\nimport qualified Data.HashMap.Strict as H\nsize v = V.length v\nvalues m = H.size m\n";
    let project = Project::new(&[("Main.hs", source)]);
    let (mut client, _) = crate::editing::serve(
        &project,
        serde_json::json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }),
    );
    let main = crate::client::uri(&project.root().join("Main.hs"));
    client.open(&main, source);
    assert!(
        client
            .hover(&main, source, "size v")
            .contains("length comes from Data.Vector, which whnf does not know")
    );

    let report =
        project.stdout(&["index", "--package", "vector", "--package", "unordered-containers"]);
    assert!(report.contains("of 2 packages") && !report.contains("Skipped"), "{report}");
    assert!(project.rows(&["signatures"]).iter().all(|row| row["args"][0]["strict"] == true));
    while !client.hover(&main, source, "size v").starts_with("size <S") {
        client.wait_for(|it| it["method"] == "workspace/inlayHint/refresh");
    }
}
