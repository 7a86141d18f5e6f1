//! The other ways to read a file whose encoding is a guess, for the user to choose among.

use super::Form;
use super::code_page::CodePage;
use super::coding::has_high_control;
use super::decode::{damaged_utf8, guessed};

/// The code pages in common use.
const PAGES: [CodePage; 22] = {
    use CodePage::{Dos, Web};
    use encoding_rs::*;
    [
        CodePage::WESTERN,
        Web(WINDOWS_1250),
        Web(ISO_8859_2),
        Web(BIG5),
        Web(SHIFT_JIS),
        Web(GBK),
        Web(EUC_KR),
        Web(EUC_JP),
        Web(WINDOWS_1251),
        Web(WINDOWS_1253),
        Web(WINDOWS_1254),
        Web(WINDOWS_1255),
        Web(WINDOWS_1256),
        Web(WINDOWS_1257),
        Web(WINDOWS_1258),
        Web(WINDOWS_874),
        Web(ISO_8859_5),
        Web(KOI8_U),
        Web(MACINTOSH),
        Dos(850),
        Dos(852),
        Dos(866),
    ]
};

/// The texts that these bytes could be: UTF-8 with some invalid bytes, or one of the code pages in common use.
pub fn readings(bytes: &[u8]) -> impl Iterator<Item = (String, Form)> {
    let has_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let as_utf8 = has_utf8.then(|| (damaged_utf8(bytes), Form { stand_ins: true, ..Form::default() }));
    let in_pages = PAGES.into_iter().map(|page| guessed(bytes, page));
    as_utf8.into_iter().chain(in_pages.filter(|(text, form)| !form.stand_ins && !has_high_control(text)))
}
