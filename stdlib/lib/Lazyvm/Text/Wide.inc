-- The functions for each of UTF-16 and UTF-32, from @decodeIn@ and @encodeIn@, for strict or lazy texts.

decodeUtf16LEWith, decodeUtf16BEWith, decodeUtf32LEWith, decodeUtf32BEWith :: OnDecodeError -> ByteString -> Text
decodeUtf16LEWith = decodeIn Utf16LE
decodeUtf16BEWith = decodeIn Utf16BE
decodeUtf32LEWith = decodeIn Utf32LE
decodeUtf32BEWith = decodeIn Utf32BE

decodeUtf16LE, decodeUtf16BE, decodeUtf32LE, decodeUtf32BE :: ByteString -> Text
decodeUtf16LE = decodeUtf16LEWith strictDecode
decodeUtf16BE = decodeUtf16BEWith strictDecode
decodeUtf32LE = decodeUtf32LEWith strictDecode
decodeUtf32BE = decodeUtf32BEWith strictDecode

encodeUtf16LE, encodeUtf16BE, encodeUtf32LE, encodeUtf32BE :: Text -> ByteString
encodeUtf16LE = encodeIn Utf16LE
encodeUtf16BE = encodeIn Utf16BE
encodeUtf32LE = encodeIn Utf32LE
encodeUtf32BE = encodeIn Utf32BE
